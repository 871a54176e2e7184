//! The English words that the rules heed. Each list is one string, with a space between its words.

/// Words in lower case.
#[derive(Clone, Copy)]
pub(crate) struct Words(&'static str);

impl Words {
    pub fn has(self, word: &str) -> bool {
        self.0.split(' ').any(|own| own == word)
    }

    /// The first of `words` that is in the list.
    pub fn among(self, words: &[String]) -> Option<&str> {
        words.iter().map(String::as_str).find(|word| self.has(word))
    }
}

/// What follows holds for this sentence.
pub(crate) const SUPPOSES: Words =
    Words("if when whenever provided providing assuming supposing once case");
/// What follows holds from here on.
pub(crate) const CHOOSES: Words = Words(
    "let lets letting take taking taken took set setting put putting choose choosing chose chosen select selecting \
     selected fix fixing pick picking suppose assume assumed consider considering substitute substituting inserting \
     normalize normalise assign assigned adopt specialize specialise specializing specialising restrict restricting",
);
/// A short formula straight after one of these sets a case.
pub(crate) const QUALIFIES: Words =
    Words("for with at on using use given choice choices under where and");
pub(crate) const NAMES: Words = Words(
    "where here define defines defined defining denote denotes denoted denoting introduce introducing abbreviate \
     abbreviating abbreviation abbreviations shorthand notation call called redefine",
);
/// What follows is wanted, and need not be so.
pub(crate) const DEMANDS: Words = Words(
    "require requires required requiring requirement requirements demand demands demanded demanding ask asks asking \
     impose imposes imposed imposing enforce enforces enforcing force forcing want wants wanted wish wishes desire \
     desired prescribe prescribed prescribing must need needs needed condition conditions constraint constraints \
     criterion solve solves solving solved solution solutions root roots system equating equate matching insist \
     ensure ensures ensuring guarantee necessary sufficient suffices iff unless until whether subject seek \
     stationary attained attains crosses vanishes occurs target",
);
/// After a formula, these make it a demand.
pub(crate) const WANTED: Words =
    Words("required desired wanted needed prescribed imposed demanded requested");
/// What follows is a result.
pub(crate) const CONCLUDES: Words = Words(
    "then gives give giving yields yield yielding obtain obtains obtained get gets find finds found becomes become \
     reduces reduce simplifies collapses recover recovers follows hence thus therefore consequently whence shows \
     verified verify verifies computed calculated leads implies produces arrive",
);
/// These end a supposition even without a comma.
pub(crate) const SUBJECTS: Words =
    Words("the we one this it there these its all both equation eq formula everything");
/// After a comma, these carry a list of suppositions on.
pub(crate) const JOINS: Words =
    Words("and or with ie that for such say as together while but at on in respectively");
/// A sentence that starts so stays in the case of the one before.
pub(crate) const CARRIES_ON: Words = Words("then under there");
/// These end the special cases before them.
pub(crate) const GENERALISES: Words = Words(
    "arbitrary general generally whatever regardless unequal unequally nonuniform unrestricted returning irrespective",
);
/// These make a choice last.
pub(crate) const LASTS: Words =
    Words("throughout henceforth hereafter sequel section remainder rest onwards always");
pub(crate) const EVEN: Words =
    Words("uniform uniformly equidistant equispaced equally evenly equal cardinal");
pub(crate) const SPACING: Words = Words(
    "spaced spacing spacings knots knot nodes mesh meshes grid grids partition partitions steps step intervals \
     subintervals abscissae breakpoints sites lengths",
);
/// The formula is not the author's, or not meant to be exact.
pub(crate) const DISOWNS: Words = Words(
    "instead their theirs tempting tempted naive naively wrong wrongly erroneous erroneously incorrect incorrectly \
     misprint misprinted typo erratum false falsely mistake mistaken mistakenly claimed claims would might \
     approximately approximate approximated roughly nearly asymptotically neglecting neglect ignoring dropping \
     omitting truncating truncated linearised linearized leading replace replaced replacing modified modify \
     modifying variant unlike contrast conjecture guess suggests literature textbook textbooks elsewhere authors \
     rival competing differs differ fails fail cannot never",
);
/// After a name with an apostrophe, these are somebody else's.
pub(crate) const WORKS: Words = Words(
    "scheme method spline interpolant denominator basis formula paper version curve choice construction",
);
/// A defined name that is set equal to something else in such a sentence may belong to another scheme.
pub(crate) const VARIES: Words = Words(
    "alternative related similar analogous earlier previous original older known classical standard usual popular \
     scheme schemes family generalisation generalization generalised generalized extension extended new simpler \
     cheaper could proposed uses used employs",
);
/// In the sentence after a formula, these take it back.
pub(crate) const RETRACTS: Words =
    Words("wrong erroneous incorrect misprint typo false mistake mistaken untrue");
/// In the sentence after a citation, these still speak of the work cited.
pub(crate) const POINTS_BACK: Words = Words("their they its there that his her he she whose");
/// The sentence may speak of a case that no formula states.
pub(crate) const RESTRICTS: Words = Words(
    "if when whenever provided assuming suppose assume case symmetric equal coincide coincident vanish vanishing \
     periodic clamped closed zero unit normalised normalized limit limiting special collinear flat only",
);
/// The numbers of an example may have changed, or another curve is meant.
pub(crate) const CHANGES: Words = Words(
    "double doubled doubling halve halved halving triple tripled tripling raise raised raising lower lowered \
     lowering increase increased decrease decreased reduce reduced reducing change changed changing swap swapped \
     swapping exchange exchanged exchanging interchanging reverse reversed reversing adjust adjusted adjusting \
     after afterwards moving moved scaled scaling rescaled shifted shifting perturbed another other different \
     classical standard ordinary hermite comparison compare compared whereas exact true without optimal new",
);
/// With one of these, a letter takes a new meaning.
pub(crate) const RENEWS: Words =
    Words("now stands stand henceforth reuse reused anew longer redefine section temporarily");
pub(crate) const MEANS: Words =
    Words("be is denotes denote stands stand for now will means represents");
/// A name near one of these is given, and no equation defines it.
pub(crate) const GIVENS: Words = Words(
    "parameter parameters weight weights data values slopes derivatives knots nodes free tension tensions points",
);
/// Words of a theorem that add no hypothesis, or one that the rules read.
pub(crate) const HARMLESS: Words = Words(
    "a an the and of in on at to for by with from as is are be been has have holds hold it its this that these those \
     such so we one if when whenever then let suppose assume assuming provided where all any each every both some \
     given following follows satisfy satisfies satisfying satisfied condition conditions sufficient inequality \
     inequalities bound bounds estimate also moreover furthermore further addition particular ie only whatever \
     matter no what might values value data set point points knots knot nodes interval intervals subinterval \
     subintervals segment piece pieces piecewise function functions curve spline splines interpolant interpolants \
     interpolating interpolation scheme rational cubic quadratic quartic quintic linear trigonometric polynomial \
     polynomials basis blending denominator numerator derivative derivatives slope slopes first second shape \
     parameter parameters weight weights tension free real number numbers defined eq eqs equation equations above \
     below lies lie stays remains between chord throughout everywhere whole entire there preserves preserve \
     preserving preserved positive positivity nonnegative nonnegativity non negative monotone monotonic \
     monotonically monotonicity increasing decreasing nondecreasing nonincreasing convex convexity concave \
     concavity strictly c bounded boundedness chosen choose selected equally spaced uniform equidistant true \
     valid obeys obey which consequently hence thus therefore control bézier bezier does not exceed never",
);
