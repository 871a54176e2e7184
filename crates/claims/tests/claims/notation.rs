//! A paper's own notation, from its text to a verdict and a repair.

use knotary_claims::{LoadError, Options, Outcome, Paper, Verdict};

const SPLINE: &str = r#"
indices = ["i"]
assume = ['h_i > 0']
macros = '''
\newcommand{\tb}{(1-\theta)} \newcommand{\D}{\Delta} % a comment
\def\av#1#2{\frac{#1+#2}{2}} \newcommand{\dd}{\:\text{d}} \newcommand{\again}{\again x}
'''
symbols = { x = "real", t = "[0, 1]", x_i = "real", f_i = "real", d_i = "real", r_i = "(0, inf)" }
[define]
h_i = 'x_{i+1}-x_i'
'\D_i' = '(f_{i+1}-f_i)/h_i'
'\theta' = '(x-x_i)/h_i'
'S(x)' = '\frac{p_i(\theta)}{q_i(\theta)},'
'p_i(\theta)' = '\tb^3 f_i+\theta\tb^2(r_if_i+h_id_i)+\theta^2\tb(r_if_{i+1}-h_id_{i+1})+\theta^3f_{i+1}'
'q_i(\theta)' = '1+(r_i-3)\theta\tb.'
'C_{i0}' = 'h_i d_i'
'T(\theta)' = "S'(x)"
'M(\theta)' = 'S(x_{i+1} - \theta h_i)'
'W(\theta)' = '\theta + x'
"#;

const RECURSIONS: &str = r#"
indices = ["i", "k"]
assume = ['t_i < t_{i+1}']
symbols = { t = "real", t_i = "real", P_i = "real" }
[define]
'N_{i,0}(t)' = '\begin{cases} 1 & \text{if } t_i \le t < t_{i+1} \\ 0 & \text{otherwise} \end{cases}'
'N_{i,k}(t)' = '\frac{t-t_i}{t_{i+k}-t_i} N_{i,k-1}(t) + \frac{t_{i+k+1}-t}{t_{i+k+1}-t_{i+1}} N_{i+1,k-1}(t)'
'b_i^{(0)}(t)' = 'P_i'
'b_i^{(k)}(t)' = '(1-t) b_i^{(k-1)}(t) + t\,b_{i+1}^{(k-1)}(t)'
'L_k(t)' = '\prod_{j=0, j\ne k}^{2} \frac{t-t_j}{t_k-t_j}'
"#;

const FUNCTIONS: &str = r#"
[symbols]
t = "[0, 1]"
x = "real"
y = "real"
a = "real"
b = "(0, inf)"
d = "real"
"y^{(k+1)}" = "real"
"f^d_i" = "real"
f_i = "real"
"p_k^+" = "real"
"p_k^-" = "real"
'\Delta x' = "(0, inf)"
"Df(x_0)" = "real"
"f[x_0,x_1]" = "real"
A_0 = "real"
A_1 = "real"
A_2 = "real"
[define]
"u(t)" = "3t^2 - 2t^3"
"F(x, y)" = "x^2 y + B"
B = "x y"
"w(s)" = "s^3"
"T_0(x)" = "1"
"T_1(x)" = "x"
"T_n(x)" = "2xT_{n-1}(x) - T_{n-2}(x)"
"g(x)" = '\left\{\begin{array}{ll} x^2, & x \le 0, \\ x, & \text{for $0 < x < 1$} \\ 2, & \text{otherwise.}\end{array}\right.'
D_k = 'A_{k+1} - A_k'
q = "1 + t^2"
z = "q(1/2)"
"#;

/// A relation, then after ` | ` any further keys of its claim, with `;` between them.
fn file(head: &str, line: &str) -> Result<Paper, LoadError> {
    let (relation, keys) = line.trim().split_once(" | ").unwrap_or((line.trim(), ""));
    let keys = keys.replace(';', "\n");
    let text = format!(
        "format = 1\ntitle = ''\n{head}\n[[claim]]\nid = 'c'\nholds = '''{relation} '''\n{keys}"
    );
    Paper::load("test.toml", text.as_bytes())
}

fn outcome(head: &str, line: &str, repairs: bool) -> Outcome {
    let mut options = Options::default();
    (options.repairs, options.float) = (repairs, false);
    let paper = file(head, line).unwrap_or_else(|error| panic!("{line}: {error}"));
    paper.check(&options).remove(0)
}

#[track_caller]
fn all(verdict: Verdict, head: &str, lines: &str) {
    for line in lines.lines() {
        let decision = outcome(head, line, false).decision;
        assert_eq!(decision.verdict, verdict, "{line}: {}", decision.reason);
    }
}

/// Each line is a false equation with `[[old=>new]]` where its slip is.
#[track_caller]
fn mended(head: &str, lines: &str) {
    for line in lines.lines().map(str::trim) {
        let (before, rest) = line.split_once("[[").unwrap();
        let (slip, after) = rest.split_once("]]").unwrap();
        let (old, new) = slip.split_once("=>").unwrap();
        let repairs = outcome(head, &format!("{before}{old}{after}"), true).repairs;
        let wanted = format!("{before}{new}{} ", after.split(" | ").next().unwrap());
        assert!(
            repairs.iter().any(|repair| repair.printed.text == wanted),
            "{line}: {repairs:?}"
        );
    }
}

#[track_caller]
fn refused(head: &str, line: &str, place: &str, words: &str) {
    let error = file(head, line).map(drop).expect_err(line);
    let (row, column) = error.position();
    assert_eq!(row, head.matches('\n').count() + 6, "{error}");
    let shown: String = format!("holds = '''{line}")
        .chars()
        .skip(column - 1)
        .collect();
    assert!(
        shown.starts_with(place) && error.message().contains(words),
        "{error}"
    );
}

#[test]
fn derivatives_follow_the_chain_rule() {
    all(
        Verdict::Proved,
        SPLINE,
        r"S(x_i)=f_i, \quad S'(x_{i+1})=d_{i+1},
        \frac{dS}{dx} = \frac{1}{h_i}\frac{dS}{d\theta} \land \frac{d^2S}{dx^2} = S''(x) \land dS/dx = S'
        \frac{\mathrm{d}p_i}{\mathrm{d}\theta} = p_i'(\theta) \land \frac{d}{dx}p_i(\theta) = p'_i(\theta)/h_i
        \frac{d}{d\theta}\left[(x-x_i)^2\right] = 2h_i^2\theta
        T(0) = d_i \land T(1) = d_{i+1} \land M(0) = f_{i+1} \land M(1) = f_i
        \left.\frac{dS}{dx}\right|_{x=x_i} = d_i = \frac{dS}{dx}(x_i) \land S''(x)\Big|_{\theta=0} = S''(x_i)
        \left(\frac{p_i(\theta)}{q_i(\theta)}\right)' = \frac{p_i'q_i - p_iq_i'}{q_i^2(\theta)}
        \int_{x_i}^{x_{i+1}} S'(x) \dd x = f_{i+1}-f_i | with = { r_i = 3 }
        \int_0^1 x\theta\,d\theta = x_i/2 + h_i/3
        \max_{0\le\theta\le1} \theta\tb = \frac14",
    );
    all(
        Verdict::Proved,
        FUNCTIONS,
        r"F(y, x) = y^2 x + xy \land F(1,2) = 4 \land F = F(x,y)
        \frac{\partial^2 F}{\partial x\partial y} = 2x+1 \land \frac{\partial F}{\partial x}(1,2) = 6
        u'(0) = 0 \land u''(x) = 6-12x \land u^{(3)}(x) = -12 \land u^{\prime} = 6t(1-t) \land u″(0) = 6
        \frac{d}{dt}u(1-t) = -u'(1-t) \land u\left(\frac12\right) = 1/2 \land u^2(t) = u(t)^2
        w'(x) = 3x^2 \land \int_0^1 w(s)\,ds = 1/4",
    );
}

#[test]
fn a_side_of_a_knot_takes_its_piece() {
    all(
        Verdict::Proved,
        SPLINE,
        r"S''(x_i^+)=\frac{2}{h_i}\bigl(r_i\D_i-(r_i-1)d_i-d_{i+1}\bigr)
        S''(x_i^-)=\frac{2}{h_{i-1}}\bigl(d_{i-1}+(r_{i-1}-1)d_i-r_{i-1}\D_{i-1}\bigr)
        S''(x_{i}-)=S^{(2)}(x^-_i) = S''(x_i-0) = \lim_{x\to x_i^-} S''(x)
        S'(x_i^-)=S'(x_i^+),\qquad i=2,\dots,n-1,
        S'(x_n^-)=d_n \land S(x_1^+) = f_1",
    );
    all(Verdict::Refuted, SPLINE, "S''(x_i^-) = S''(x_i^+)");
    let leftward = r#"indices = ["i"]
        symbols = { x = "real", x_i = "real", m_i = "real", c_i = "real" }
        define = { h_i = "x_i - x_{i-1}", "s_i(x)" = "m_i (x - x_i) + c_i (x - x_i)^2/h_i" }"#;
    all(
        Verdict::Proved,
        leftward,
        "s'(x_i^-) = m_i and s'(x_i^+) = m_{i+1} - 2c_{i+1}",
    );
    all(
        Verdict::Proved,
        FUNCTIONS,
        r"g(1^-) = 1 \land g(1^+) = 2 \land g'(0^-) = 0 \land g'(0^+) = 1
        \lim_{x\to0^+} \frac{|x|}{x} = 1 \land \lim_{x\uparrow 0} \frac{|x|}{x} = -1",
    );
}

#[test]
fn indices_shift_names_and_assumptions() {
    all(
        Verdict::Proved,
        SPLINE,
        r"x_{i+3} > x_{i-1} \land x_3 > x_0
        C_{i-1,0} = h_{i-1}d_{i-1} \land p_{i+1}(1) = f_{i+2} \land h_{n-1} = x_n - x_{n-1}
        \sum_{j=i-1}^{i+1} h_j = x_{i+2}-x_{i-1} \land \sum_{i=0}^{2} h_i\D_i = f_3-f_0
        \max_{i-1\le j\le i} h_j \ge h_i
        S'(x)\ge0 \quad \forall x\in[x_i,x_{i+1}] | assume = ['\D_i>0', 'd_i, d_{i+1}\ge0', 'r_i\ge(d_i+d_{i+1})/\D_i']",
    );
    all(Verdict::Refuted, SPLINE, "x_{i+3} > x_{i-1} + 1");
    let head = r#"indices = ["i"]
        assume = ["a_i < a_{i+1}", "x_i <= x <= x_{i+1}"]
        symbols = { x = "real", x_i = "real", h_i = "(0, inf)", a_i = "[0, 1]", "a_{i+5}" = "[1/2, 1]" }
        define = { "x_{i+1}" = "x_i + h_i" }"#;
    all(
        Verdict::Proved,
        head,
        "a_i < a_{i+1} < 1\na_{i+5} >= 1/2\nx_i - x_{i-1} = h_{i-1}",
    );
    // The assumption on x is for one interval. On all of them it would pin x to a knot.
    all(Verdict::Refuted, head, "x = x_i or x_{i-1} > x_i");
}

#[test]
fn sums_and_recursions_are_written_out() {
    all(
        Verdict::Proved,
        RECURSIONS,
        r"\sum_{j=i-k}^{i} N_{j,k}(t) = 1 | with = { k = 2 }; assume = ['t_i \le t < t_{i+1}']
        N_{i,1}(t_{i+1}) = 1 \land N_{i,0}(t_i^-) = 0
        N_{0,2}(3/2) = 3/4 \land \int_0^3 N_{0,2}(t)dt = 1 | with = { t_0 = 0, t_1 = 1, t_2 = 2, t_3 = 3 }
        b_0^{(3)}(t) = \sum_{j=0}^3 \binom{3}{j} t^j(1-t)^{3-j}P_j
        L_0(t)+L_1(t)+L_2(t) = 1",
    );
    all(
        Verdict::Proved,
        FUNCTIONS,
        r"T_3(x) = 4x^3-3x \land T_5'(1) = 25 \land \sum_{k=0}^1 D_k = A_2 - A_0
        \prod_{k=1}^{4} k = 4! \land \sum_{0\le k<3} k = 3 \land \sum_{k=1}^0 k = 0
        \sum_{k=0}^3 \frac{u^{(k)}(0)}{k!}t^k = u(t)
        \sum_{k=0}^2 kA_k / \sum_{k=0}^2 k = (A_1+2A_2)/3
        \prod_{k=0}^1 (x-k) \prod_{k=2}^3 (x-k) = x(x-1)(x-2)(x-3)
        \int_{-1}^{2} g(x)\,dx = 17/6 \land \int_0^1\int_0^x y\,dy\,dx = 1/6 \land \int_0^1 \frac{dx}{2} = 1/2",
    );
}

#[test]
fn names_are_read_as_printed() {
    all(
        Verdict::Proved,
        FUNCTIONS,
        r"2y^{(k+1)} = y^{\left(k + 1\right)} + y⁽ᵏ⁺¹⁾ \land af^d_i + f_i^{d} = (a+1) f^{d}_{i}
        \Delta x^2 > 0 \land aΔx = \Delta{x}a \land p_k^+ - p_k^{-} = p^{+}_{k} - p_k^-
        2Df(x_0)a = 2aDf\left(x_{0}\right) \land f[x_0, x_1] = f[x_{0},x_{1}]
        ax > 0 | assume = ['a, x > 0']
        ax < 1 | assume = ['0 < a, x < 1']
        {a \over b} b = a \land {4 \choose 2} = 6 \land {-a}b = -ab \land a/1 \cdot 1/b = a/b
        \tan x\cos x = \sin x \land \cosh^2 x - \sinh^2 x = 1 \land \frac{d}{db}\ln b = 1/b",
    );
    all(Verdict::Refuted, FUNCTIONS, "f^d_i = f_i\np_k^+ = p^-_k");
    let declared =
        r#"symbols = { x = "real", tan = "real", log = "real", l = "real", n = "real" }"#;
    all(
        Verdict::Proved,
        declared,
        "tan(x + 1) = tan*x + tan and log(x + 1) = log*x + log and ln = l*n",
    );
}

#[test]
fn the_habits_of_typists_and_editors_are_understood() {
    all(
        Verdict::Proved,
        SPLINE,
        r"{p_i}''(0) = p_i^{\prime\prime}(0) \land {{q}_{i}}({{0}}) = 1
        \frac{{\rm d}^2}{{\rm d}t^2} t^3 = 6t \land \int_0^1 {t^2 dt} = 1/3
        \underset{0\le t\le 1}{\max} t^2 = 1 \land \left[q_i(t)\right]_{t=0} = 1
        q_i(0), q_{i+1}(1) > 0
        q_i(0) = 1,\ q_i(1) = 1 \text{ and } p_i(0) = f_i
        \theta \le 1, \quad x \in [x_i, x_{i+1}]",
    );
    let head = r#"indices = ["i"]
        symbols = { x = "real", "g_{i+1/2}" = "(0, inf)" }
        define = { "u(x)" = 'x^2, \quad x \in [0, 1]', "v(x)" = 'u(x), x > 0' }"#;
    all(
        Verdict::Proved,
        head,
        r"g_{i-\frac{1}{2}} > 0 \land v(2) = 4",
    );
}

#[test]
fn other_programs_are_understood() {
    all(
        Verdict::Proved,
        FUNCTIONS,
        r"∑_(k=0)^3▒〖k^2 〗 = 14 ∧ ∫_0^1▒〖x^2 dx〗 = 1/3 ∧ u^' (t) = 6t(1-t)
        〖(1-t)〗^2 A_0/2b = (1-t)^2*A_0/(2b)
        1/2 (Subscript[A, 0] + a) Sqrt[4] == A_0 + a && E^0 == 1 && Cos[Pi] == -1
        D[x^3, {x, 2}] == 6 x && Integrate[x, {x, 0, 1}] == 1/2 && Binomial[4, 2] == 6
        A[0]*Pi + diff(x^3, x$2) + int(x, x = 0 .. 1) = A_0*pi + 6*x + 1/2;
        piecewise(x < 0, -x, x) = abs(x)",
    );
    all(
        Verdict::Proved,
        SPLINE,
        r"x[i+1] - x[i] = Subscript[h, i] and Subscript[f, 1 + i] = f_{i+1}",
    );
}

#[test]
fn a_doubtful_reading_never_refutes() {
    all(
        Verdict::Undecided,
        FUNCTIONS,
        r"q(1/2) = 5/4
        z = 5/4
        q(0) + q(1-t) = 2 + (1-t)^2
        e^-x/2 = exp(-x/2)
        b^1/2 = sqrt(b)
        2^2x = 2^(2x)
        \frac{d}{dt} u(t) q = u'(t) q",
    );
    all(Verdict::Undecided, SPLINE, "W(0) = x_i");
    all(Verdict::Refuted, FUNCTIONS, "q(1/2) = 7");
    let paper = file(FUNCTIONS, "q(1-t) <= q").unwrap();
    assert!(
        paper
            .warnings
            .iter()
            .any(|warning| warning.contains("claim `c`, `q(1-t)`"))
    );
    let decision = outcome(FUNCTIONS, "q(1-t) <= q", false).decision;
    assert_eq!(decision.verdict, Verdict::Proved);
    assert!(
        decision.reason.ends_with("at t = 1 - t, it is false"),
        "{}",
        decision.reason
    );
    assert!(
        file(SPLINE, r"\theta(1-\theta) \le 1")
            .unwrap()
            .warnings
            .is_empty()
    );
}

#[test]
fn slips_are_mended_in_the_text_as_typed() {
    mended(
        SPLINE,
        r"q_i'(\theta)=(r_i-3)(1[[+=>-]]2\theta)
        q_i(\theta)=1+(r_i-3)\theta\tb[[^2=>]]
        S''(x_i^[[+=>-]])=\frac{2}{h_{i-1}}(d_{i-1}+(r_{i-1}-1)d_i-r_{i-1}\D_{i-1})
        S''(x_i^+)=\frac{2}{h_i}(r_i\D_[[{i-1}=>i]]-(r_i-1)d_i-d_{i+1})
        S[['=>'']](x_i^+)=\frac{2}{h_i}(r_i\D_i-(r_i-1)d_i-d_{i+1})
        S(x_i+h_i/2)=\av{f_i}{f_{i[[-=>+]]1}}+h_i(d_i-d_{i+1})/8 | assume = ['r_i = 3']",
    );
    mended(
        RECURSIONS,
        r"b_0^{(2)}(t) = \sum_{j=0}^2 \binom{2}{j} t^j(1-t)^{2[[+=>-]]j}P_j
        b_0^{(2)}(t) = \sum_{j=[[1=>0]]}^2 \binom{2}{j} t^j(1-t)^{2-j}P_j",
    );
    mended(
        FUNCTIONS,
        r"u(1[[+=>-]]t) + u(t) = 1
        u(1) = [[\frac{1}{2}=>]]u(1/2) + 1/2
        u(t) = t^2(3-2t) = 3t^2[[+=>-]]2t^3
        \int_0^[[2=>1]] u(t)\,dt = 1/2
        \begin{cases} x & x \ge 0 \\ -[[2=>]]x & \text{otherwise}\end{cases} = \sqrt{x^2}",
    );
    // To write one side in place of the other explains nothing.
    assert_eq!(outcome(SPLINE, "d_i = d_{i+1}", true).repairs, []);
}

#[test]
fn errors_point_into_the_text_as_typed() {
    refused(SPLINE, r"\tb + f_j = 1", "f_j", "not declared");
    refused(SPLINE, r"1 = \av{x}{y}", "y}", "not declared");
    refused(SPLINE, "1 = S(x,t)", "S(", "takes 1 argument");
    refused(SPLINE, r"S'(x)\ge0, d_i > 0", "d_i", "ambiguous");
    refused(SPLINE, r"\sum_{i=0}^{2} S(x_i) = 0", "S(", "ambiguous");
    refused(FUNCTIONS, "1 = F'(1,2)", "F'", "several arguments");
    refused(FUNCTIONS, "1 = w(s)", "s)", "not declared");
    refused(
        FUNCTIONS,
        r"\sum_{k=0}^3 A_k = 0",
        "A_k",
        "`A_3` is not declared",
    );
    refused(
        FUNCTIONS,
        r"\frac{\partial y}{\partial x} = 0",
        "y}",
        "does not depend",
    );
}

#[test]
fn runaways_meet_a_limit() {
    refused(SPLINE, r"1 = \again", r"\again", "limit of 10000 macros");
    refused(
        FUNCTIONS,
        r"\sum_{k=0}^{100000} k = 0",
        r"\sum",
        "limit of 1000 terms",
    );
    refused(
        FUNCTIONS,
        r"\sum_{k=0}^{999}\sum_{j=0}^{999}\sum_{l=0}^{999} k = 0",
        "",
        "limit of 1000000",
    );
    refused(RECURSIONS, "N_{0,-1}(t) = 0", "N_", "limit of 200 steps");
    refused(RECURSIONS, "N_{i,k}(t) = 0", "N_", "limit of 200 steps");
}

#[test]
fn typesetting_follows_the_text() {
    let text = r"\sum_{k=0}^{1} A_k + u'(1^-) + \int_0^1 g(x)\,dx = \frac{d^2 u}{dt^2} + \tan x";
    let paper = file(FUNCTIONS, text).unwrap();
    let expr = &paper.claims[0].printed().unwrap().expr;
    let markup = expr.to_mathml(&[]);
    assert!(
        ["∑", "∫", "′", "<mi>tan</mi>"]
            .iter()
            .all(|sign| markup.contains(sign))
            && !markup.contains("subs<"),
        "{markup}"
    );
    let again = file(FUNCTIONS, &expr.to_latex()).unwrap();
    assert_eq!(
        again.claims[0].printed().unwrap().expr.to_latex(),
        expr.to_latex()
    );
    let values = outcome(FUNCTIONS, "u(1-t) <= u", false).decision.values;
    assert_eq!(values[0].0, "u(1 - t)");
}
