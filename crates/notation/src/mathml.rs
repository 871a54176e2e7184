//! Prints MathML.

use std::ops::Range;

use crate::latex::{is_raised, needs_dot, over_and_under};
use crate::plain::{Level, is_inline, primes};
use crate::spelling::{Spelling, letters, parts};
use crate::typeset::{operator_sign, total_order};
use crate::{Construct, Expr, Function, Kind, Relation};

/// A piece of markup, and whether a line may break before it.
type Pieces = Vec<(bool, String)>;

impl Expr {
    /// MathML Core, as a row of `<math>` elements between which a line may break.
    ///
    /// Browsers do not break a line inside one element, so a long sum is cut before its signs.
    /// What was read from within a range of `marked` (bytes of the source text) gets the class
    /// `changed`.
    pub fn to_mathml(&self, marked: &[Range<usize>]) -> String {
        let mut markup = String::new();
        for (index, (breaks, piece)) in (Printer { marked })
            .pieces(self.written())
            .into_iter()
            .enumerate()
        {
            if index == 0 {
                markup += r#"<math displaystyle="true">"#;
            } else if breaks {
                markup += r#"</math><wbr><math displaystyle="true">"#;
            }
            markup += &piece;
        }
        markup + "</math>"
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    marked: &'a [Range<usize>],
}

impl Printer<'_> {
    /// Whether any of the source in `span` is marked.
    fn touches(self, span: Range<usize>) -> bool {
        self.marked
            .iter()
            .any(|mark| mark.start.max(span.start) < mark.end.min(span.end))
    }

    fn covers(self, span: &Range<usize>) -> bool {
        !span.is_empty()
            && self
                .marked
                .iter()
                .any(|mark| mark.start <= span.start && span.end <= mark.end)
    }

    /// The node as one element.
    fn element(self, expr: &Expr) -> String {
        row(self.pieces(expr))
    }

    fn at(self, expr: &Expr, level: Level) -> Pieces {
        if expr.level() < level {
            fenced(["(", ")"], [false; 2], self.pieces(expr))
        } else {
            self.pieces(expr)
        }
    }

    fn pieces(self, expr: &Expr) -> Pieces {
        let leaf = matches!(expr.kind, Kind::Number(_) | Kind::Name(_));
        let within_exponent = leaf
            && self
                .marked
                .iter()
                .any(|mark| mark.start > expr.span.start && mark.end < expr.span.end);
        if self.covers(&expr.span) || (leaf && !within_exponent && self.touches(expr.span.clone()))
        {
            let changed =
                |(breaks, piece)| (breaks, format!(r#"<mrow class="changed">{piece}</mrow>"#));
            return Printer { marked: &[] }
                .pieces(expr)
                .into_iter()
                .map(changed)
                .collect();
        }
        let one = |markup: String| vec![(false, markup)];
        match &expr.kind {
            Kind::Number(digits) => one(number(digits)),
            Kind::Name(text) => one(name(text)),
            Kind::Pi => one("<mi>π</mi>".to_owned()),
            Kind::Infinity => one("<mi>∞</mi>".to_owned()),
            Kind::Group(inner) => {
                let marks = [
                    expr.span.start..inner.span.start,
                    inner.span.end..expr.span.end,
                ]
                .map(|span| self.touches(span));
                fenced(["(", ")"], marks, self.pieces(inner))
            }
            Kind::Sum(terms) if terms.is_empty() => one(number("0")),
            Kind::Sum(terms) => {
                let mut pieces = Pieces::new();
                let mut from = expr.span.start;
                for (index, (minus, term)) in terms.iter().enumerate() {
                    if index > 0 || *minus {
                        let form = if index > 0 { "infix" } else { "prefix" };
                        let sign = if *minus { "−" } else { "+" };
                        pieces.push((
                            index > 0,
                            operator(sign, form, self.touches(from..term.span.start)),
                        ));
                    }
                    pieces.extend(self.at(term, Level::Term));
                    from = term.span.end;
                }
                pieces
            }
            Kind::Product(factors) => match over_and_under(factors) {
                (above, below) if below.is_empty() => self.factors(&above),
                (above, below) => one(format!(
                    "<mfrac>{}{}</mfrac>",
                    self.storey(&above),
                    self.storey(&below)
                )),
            },
            Kind::Power(base, exponent) => {
                let mut pieces = self.at(base, Level::Operand);
                if is_raised(base) {
                    pieces = fenced(["(", ")"], [false; 2], pieces);
                }
                one(format!(
                    "<msup>{}{}</msup>",
                    row(pieces),
                    self.element(exponent.ungrouped())
                ))
            }
            Kind::Call(function, arguments) => self.call(*function, arguments),
            Kind::Written(construct, parts) => self.construct(*construct, parts),
            Kind::Compare(first, rest) => {
                let mut pieces = self.at(first, Level::Sum);
                for (relation, side) in rest {
                    let sign = match relation {
                        Relation::LessOrEqual => "≤",
                        Relation::GreaterOrEqual => "≥",
                        Relation::NotEqual => "≠",
                        other => other.sign(),
                    };
                    pieces.push((true, operator(sign, "infix", false)));
                    pieces.extend(self.at(side, Level::Sum));
                }
                pieces
            }
            Kind::Not(inner) => [
                one("<mtext>not&#160;</mtext>".to_owned()),
                self.at(inner, Level::Not),
            ]
            .concat(),
            Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) => {
                let (word, level) = expr.connective().unwrap_or(("and", Level::Not));
                let word = (true, format!("<mtext>&#8194;{word}&#8194;</mtext>"));
                expr.children()
                    .into_iter()
                    .map(|part| self.at(part, level))
                    .collect::<Vec<_>>()
                    .join(&word)
            }
        }
    }

    fn factors(self, factors: &[&Expr]) -> Pieces {
        let mut pieces = Pieces::new();
        let wordy = |factor: &Expr| match &factor.kind {
            Kind::Name(name) => letters(Spelling::of(name).stem).chars().count() > 1,
            kind => matches!(kind, Kind::Call(..) | Kind::Written(Construct::Named(_), _)),
        };
        for (index, factor) in factors.iter().enumerate() {
            if index > 0 && needs_dot(factor) {
                pieces.push((false, operator("⋅", "infix", false)));
            } else if index > 0 && (wordy(factor) || wordy(factors[index - 1])) {
                pieces.push((false, r#"<mspace width="0.17em"></mspace>"#.to_owned()));
            }
            let is_last = index + 1 == factors.len() && !matches!(factor.kind, Kind::Sum(_));
            pieces.extend(self.at(factor, if is_last { Level::Term } else { Level::Product }));
        }
        if pieces.is_empty() {
            vec![(false, number("1"))]
        } else {
            pieces
        }
    }

    /// A numerator or denominator, which needs no brackets of its own.
    fn storey(self, factors: &[&Expr]) -> String {
        match factors {
            [only] => self.element(only.ungrouped()),
            _ => row(self.factors(factors)),
        }
    }

    fn list(self, items: &[Expr]) -> Pieces {
        let comma = [
            (false, operator(",", "infix", false)),
            (true, String::new()),
        ];
        let items: Vec<_> = items.iter().map(|item| self.pieces(item)).collect();
        items.join(&comma[..])
    }

    fn construct(self, construct: Construct, parts: &[Expr]) -> Pieces {
        let one = |markup: String| vec![(false, markup)];
        let part = |at: usize| self.element(&parts[at]);
        let base = || row(self.at(&parts[0], Level::Operand));
        let bracketed = |inner| fenced(["(", ")"], [false; 2], inner);
        match construct {
            Construct::Apply => {
                [self.pieces(&parts[0]), bracketed(self.list(&parts[1..]))].concat()
            }
            Construct::Prime => one(match primes(&parts[1]) {
                Some(count) => {
                    let primes = operator(
                        &"′".repeat(count),
                        "postfix",
                        self.touches(parts[1].span.clone()),
                    );
                    format!("<msup>{}{primes}</msup>", base())
                }
                None => format!(
                    "<msup>{}{}</msup>",
                    base(),
                    row(bracketed(self.pieces(&parts[1])))
                ),
            }),
            Construct::Derivative | Construct::Partial => self.derivative(construct, parts),
            Construct::FromLeft => one(format!("<msup>{}<mo>−</mo></msup>", part(0))),
            Construct::FromRight => one(format!("<msup>{}<mo>+</mo></msup>", part(0))),
            Construct::Binomial => bracketed(one(format!(
                r#"<mfrac linethickness="0">{}{}</mfrac>"#,
                part(0),
                part(1)
            ))),
            Construct::Factorial => one(base() + &operator("!", "postfix", false)),
            Construct::Named(function) => [
                one(format!("<mi>{function}</mi>")),
                bracketed(self.pieces(&parts[0])),
            ]
            .concat(),
            Construct::Operator(Function::Subs) => {
                let pair =
                    |pair: &[Expr]| self.element(&pair[0]) + "<mo>=</mo>" + &self.element(&pair[1]);
                let pairs: Vec<_> = parts[1..].chunks_exact(2).map(pair).collect();
                let (body, pairs) = (
                    row(self.at(&parts[0], Level::Term)),
                    pairs.join("<mo>,</mo>"),
                );
                one(format!(
                    "<msub><mrow>{body}<mo>|</mo></mrow><mrow>{pairs}</mrow></msub>"
                ))
            }
            Construct::Sum | Construct::Product | Construct::Operator(_) => {
                self.operator(construct, parts)
            }
        }
    }

    fn operator(self, construct: Construct, parts: &[Expr]) -> Pieces {
        let part = |at: usize| self.element(&parts[at]);
        let sign = format!(
            r#"<mo movablelimits="false">{}</mo>"#,
            operator_sign(construct).1
        );
        let mut body = self.at(&parts[0], Level::Term);
        let head = match construct {
            Construct::Operator(Function::Integrate) => {
                body.push((
                    false,
                    format!(r#"<mspace width="0.17em"></mspace><mi>d</mi>{}"#, part(1)),
                ));
                format!("<msubsup>{sign}{}{}</msubsup>", part(2), part(3))
            }
            Construct::Operator(Function::Limit) => {
                format!(
                    "<munder>{sign}<mrow>{}<mo>→</mo>{}</mrow></munder>",
                    part(1),
                    part(2)
                )
            }
            Construct::Operator(_) => {
                let range = [part(2), part(1), part(3)].join("<mo>≤</mo>");
                format!("<munder>{sign}<mrow>{range}</mrow></munder>")
            }
            _ => {
                let condition = |relation| format!("<mo>,</mo>{}", self.element(relation));
                let conditions: String = parts[4..].iter().map(condition).collect();
                let start = format!("<mrow>{}<mo>=</mo>{}{conditions}</mrow>", part(1), part(2));
                format!("<munderover>{sign}{start}{}</munderover>", part(3))
            }
        };
        [vec![(false, head)], body].concat()
    }

    fn derivative(self, construct: Construct, parts: &[Expr]) -> Pieces {
        let sign = format!("<mi>{}</mi>", operator_sign(construct).1);
        let raised = |base: String, order: &Expr| match primes(order) {
            Some(1) => base,
            _ => format!("<msup>{base}{}</msup>", self.element(order)),
        };
        let by = |pair: &[Expr]| sign.clone() + &raised(self.element(&pair[0]), &pair[1]);
        let below: String = parts[1..].chunks_exact(2).map(by).collect();
        let mut above = raised(sign.clone(), &total_order(&parts[1..]));
        let mut body = self.at(&parts[0], Level::Term);
        if is_inline(&parts[0]) {
            above += &row(std::mem::take(&mut body));
        }
        let fraction = format!("<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>");
        [vec![(false, fraction)], body].concat()
    }

    /// A brace before one row for each value and its condition.
    fn cases(self, arguments: &[Expr]) -> String {
        let rows = arguments.chunks(2).map(|pair| {
            let (value, condition) = match pair {
                [condition, value] => (value, self.element(condition)),
                _ => (&pair[0], "<mtext>otherwise</mtext>".to_owned()),
            };
            let value = self.element(value);
            format!("<mtr><mtd>{value}</mtd><mtd>{condition}</mtd></mtr>")
        });
        let rows: String = rows.collect();
        format!("<mrow><mo>{{</mo><mtable>{rows}</mtable></mrow>")
    }

    fn call(self, function: Function, arguments: &[Expr]) -> Pieces {
        if function == Function::Cases {
            return vec![(false, self.cases(arguments))];
        }
        let list = self.list(arguments);
        match function {
            Function::Sqrt => vec![(false, format!("<msqrt>{}</msqrt>", row(list)))],
            Function::Cbrt => vec![(false, format!("<mroot>{}<mn>3</mn></mroot>", row(list)))],
            Function::Abs => fenced(["|", "|"], [false; 2], list),
            _ => [
                vec![(false, format!("<mi>{}</mi>", function.name()))],
                fenced(["(", ")"], [false; 2], list),
            ]
            .concat(),
        }
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn row(pieces: Pieces) -> String {
    format!(
        "<mrow>{}</mrow>",
        pieces
            .into_iter()
            .map(|(_, piece)| piece)
            .collect::<String>()
    )
}

fn class(changed: bool) -> &'static str {
    if changed { r#" class="changed""# } else { "" }
}

fn operator(sign: &str, form: &str, changed: bool) -> String {
    format!(
        r#"<mo form="{form}"{}>{}</mo>"#,
        class(changed),
        escaped(sign)
    )
}

/// Brackets around `inner`. A line may break inside long ones; short ones grow around a fraction.
fn fenced(signs: [&str; 2], changed: [bool; 2], inner: Pieces) -> Pieces {
    let tall = inner.iter().any(|(_, piece)| piece.contains("<mfrac>"));
    let breakable = inner.iter().filter(|(breaks, _)| *breaks).count() > 2;
    let fence = |side: usize| {
        let (class, sign) = (class(changed[side]), signs[side]);
        vec![(
            false,
            format!(
                r#"<mo stretchy="{}" lspace="0" rspace="0"{class}>{sign}</mo>"#,
                tall && !breakable
            ),
        )]
    };
    let pieces = [fence(0), inner, fence(1)].concat();
    if breakable {
        pieces
    } else {
        vec![(false, row(pieces))]
    }
}

fn number(digits: &str) -> String {
    match escaped(digits).split_once('e') {
        Some((digits, exponent)) => {
            let exponent = exponent.replace('-', "−");
            format!(
                "<mrow><mn>{digits}</mn><mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup></mrow>"
            )
        }
        None => format!("<mn>{}</mn>", escaped(digits)),
    }
}

fn name(text: &str) -> String {
    let part = |part: &str| match part {
        " " => String::new(),
        _ if part.starts_with(char::is_alphabetic) => word(part),
        _ => format!("<mtext>{}</mtext>", escaped(part)),
    };
    match parts(text).as_slice() {
        [only] => word(only),
        parts => format!(
            "<mrow>{}</mrow>",
            parts.iter().copied().map(part).collect::<String>()
        ),
    }
}

fn word(text: &str) -> String {
    let spelling = Spelling::of(text);
    let stem = letters(spelling.stem);
    let upright = if stem.starts_with(|c: char| c.is_uppercase() && !c.is_ascii()) {
        r#" mathvariant="normal""#
    } else {
        ""
    };
    let mut markup = format!("<mi{upright}>{}</mi>", escaped(&stem));
    if let Some(font @ ("bf" | "cal")) = spelling.accent {
        let style = if font == "bf" {
            "font-weight:bold"
        } else {
            "font-family:cursive"
        };
        markup = format!(
            r#"<mi mathvariant="normal" style="{style}">{}</mi>"#,
            escaped(&stem)
        );
    } else if let Some(accent) = spelling.accent {
        let sign = match accent {
            "bar" => '¯',
            "hat" => '^',
            _ => '~',
        };
        markup = format!(r#"<mover accent="true">{markup}<mo>{sign}</mo></mover>"#);
    }
    if !spelling.subscript.is_empty() {
        markup = format!(
            "<msub>{markup}<mrow>{}</mrow></msub>",
            subscript(spelling.subscript)
        );
    }
    if spelling.has_superscript() {
        let (star, primes) = (
            if spelling.star { "∗" } else { "" },
            "′".repeat(spelling.primes),
        );
        markup = format!(
            "<msup>{markup}<mtext>{star}{primes}{}</mtext></msup>",
            escaped(spelling.order)
        );
    }
    markup
}

fn subscript(text: &str) -> String {
    let chars: Vec<char> = text.chars().collect();
    let runs = chars.chunk_by(|a, b| {
        (a.is_alphabetic() && b.is_alphabetic()) || (a.is_numeric() && b.is_numeric())
    });
    runs.map(|run| {
        let run = escaped(&letters(&run.iter().collect::<String>())).replace('-', "−");
        let tag = if run.starts_with(char::is_alphabetic) {
            "mi"
        } else {
            "mn"
        };
        format!("<{tag}>{run}</{tag}>")
    })
    .collect()
}
