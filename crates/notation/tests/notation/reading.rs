use knotary_notation::{Kind, Role, canonical_name};

use crate::names;

/// Each line is a text, `==>` and its reading.
fn check(cases: &str) {
    let names = names();
    let mut wrong = Vec::new();
    for (source, expected) in cases.lines().filter_map(|line| line.split_once("==>")) {
        let read = names
            .expression(source)
            .map(|read| (read.value.to_string(), read.warnings.len()));
        if read != Ok((expected.trim().to_owned(), 0)) {
            wrong.push(format!("{source} gave {read:?}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn plain_text() {
    check(
        "-t^2 ==> -t^2
        2^3^2 ==> 2^(3^2)
        t**23 - t^-1*a ==> t^23 - t^(-1)*a
        a/b*h ==> a/b*h
        a*-b ==> a*(-b)
        .5 + 5.6295E+13 + 1e-007 ==> 0.5 + 5.6295e13 + 1e-7
        2(a+b)[a-b]{a+1} ==> 2*(a + b)*(a - b)*(a + 1)
        t^2u ==> t^2*u
        f0 - f_0 + xi1_unit ==> f0 - f_0 + xi1_unit
        d_(i+1) ==> d_{i+1}
        2pi + hsqrt(x) ==> 2*pi + h*sqrt(x)
        limit(1/x, x, -inf) ==> limit(1/x, x, -inf)",
    );
}

#[test]
fn other_spellings_of_functions() {
    check(
        r"Max{a, b} + Min(a, b) ==> max(a, b) + min(a, b)
        \text{Max}\left\{0, a\right\} ==> max(0, a)
        2e^{-x}h + \mathrm{e}^x ==> 2*exp(-x)*h + exp(x)
        e^x^2 - e^2 ==> exp(x^2) - exp(2)
        3\binom{4}{2}t + \nicefrac{a}{b} ==> 3*(6)*t + a/b",
    );
}

/// Inputs that fuzzing found.
#[test]
fn odd_but_readable() {
    check(
        "h^θ + θ^αᵢ ==> h^theta + theta^alpha_i
        {f}'_{i} ==> f_i'",
    );
    let twice = canonical_name(r"\bar{x}'_{i-x}'_{j}").unwrap_err();
    assert!(twice.message.contains("not a name"), "{twice:?}");
}

#[test]
fn runs_of_letters() {
    check(
        r"2αβ ==> 2*alpha*beta
        h_id_i ==> h_i*d_i
        uv ==> uv
        vu ==> v*u
        uvh ==> uv*h
        u v ==> u*v
        2thetah ==> 2*theta*h
        bη + b\eta ==> b*eta + b*eta
        \alpha_ih_id_{i+1} ==> alpha_i*h_i*d_{i+1}
        hd_{ i + 1 }h ==> h*d_{i+1}*h",
    );
}

#[test]
fn unicode() {
    check(
        "1 − 2θ – a·b×h ==> 1 - 2*theta - a*b*h
        (1−θ)²θ + h⁻¹ ==> (1 - theta)^2*theta + h^(-1)
        αᵢβᵢdᵢ₊₁ ==> alpha_i*beta_i*d_{i+1}
        2𝛼𝛽ℎ∆_i ==> 2*alpha*beta*h*Delta_i
        h²ᵢ ==> h_i^2
        ½h + √15/7 + ∛(a+b) ==> 1/2*h + sqrt(15)/7 + cbrt(a + b)
        5.6295×10¹³ ==> 5.6295e13
        0 ≤ θ ≤ 1 ∧ ¬ a ≠ b ==> 0 <= theta <= 1 and not a != b",
    );
}

#[test]
fn latex() {
    check(
        r"\theta(1-\theta) ==> theta*(1 - theta)
        3t^{2}u ==> 3*t^2*u
        \frac34h ==> 3/4*h
        \dfrac{a+b}{2h}\tfrac ab ==> (a + b)/(2*h)*a/b
        \frac\alpha{\frac12} ==> alpha/(1/2)
        \sqrt[3]{x}\sqrt3h ==> cbrt(x)*sqrt(3)*h
        $\left[ a \right]\,\{b\}\bigl(h\bigr)\Big(u\Big)$ ==> (a)*(b)*(h)*(u)
        h^2_i + h^{2}_{i}d_i + d^2_{i+1} ==> h_i^2 + h_i^2*d_i + d_{i+1}^2
        \theta^2\alpha_i 2\beta_i ==> theta^2*alpha_i*2*beta_i
        $$\begin{split} &= a \\[2pt] &\quad + b, \end{split} \tag{2}$$ ==> a + b
        \left( a \right. \\ \left. + b \right). ==> (a + b)
        {\alpha _i}{\left( {1 - \theta } \right)^2}{d}_{i+1} ==> alpha_i*(1 - theta)^2*d_{i+1}
        \max\left\{0, \frac{a}{b}\right\} ==> max(0, a/b)
        \cos\theta\sin^2 x + \tan^{-1}(x) + \arctan\frac ab ==> cos(theta)*sin(x)^2 + atan(x) + atan(a/b)
        -5.6295 \times 10^{-13} ==> -5.6295e-13
        \theta^*\theta^{\ast} + \theta^{*} ==> theta_star*theta_star + theta_star
        f'_i + f_i^{\prime} + \overline{\omega}_0 + \bar{\omega_0} ==> f_i' + f_i' + omega_0_bar + omega_0_bar
        \theta^{*2} [a - \theta^{\ast 3}h]. (52) ==> theta_star^2*(a - theta_star^3*h)
        S^{(2)} + C_{i0} ==> S^{(2)} + C_i0
        a \le b \text{ and } x \in [4, 4.5) ==> a <= b and 4 <= x < 4.5",
    );
}

#[test]
fn bars_and_logic() {
    check(
        r"|a - |b|| ==> abs(a - abs(b))
        2|a|h + 3|b||x| ==> 2*abs(a)*h + 3*abs(b)*abs(x)
        \left|2\left|x\right| - 1\right| ==> abs(2*abs(x) - 1)
        forall(theta, q > 0) iff u > v or alias ==> forall(theta, q > 0) iff u > v or alias
        exists(a, b, a = b) \Rightarrow subs(rising, d_i, 1) ==> exists(a, b, a = b) implies subs(rising, d_i, 1)",
    );
}

#[test]
fn doubtful_readings_warn() {
    for (source, reading, warning) in [
        (r"3\frac{5}{6}", "3 + 5/6", "23/6"),
        (r"-3\frac56", "-(3 + 5/6)", "23/6"),
        ("2½h", "(2 + 1/2)*h", "5/2"),
        (r"q(\theta)^2", "q*(theta)^2", "product"),
        ("f_i+1", "f_i + 1", "f_{i+1}"),
    ] {
        let read = names().formula(source).unwrap();
        assert_eq!(read.value.to_string(), reading);
        assert!(
            read.warnings[0].message.contains(warning),
            "{:?}",
            read.warnings
        );
    }
}

#[test]
fn spans_cover_the_source() {
    let source = r"2\left(αβ\right) - \frac{h^2_i}{3}";
    let mut parts = Vec::new();
    names().formula(source).unwrap().value.visit(&mut |node| {
        if !matches!(node.kind, Kind::Sum(_)) {
            parts.push(&source[node.span.clone()]);
        }
    });
    let expected = r"2\left(αβ\right) 2 \left(αβ\right) αβ α β \frac{h^2_i}{3} h^2_i h^2_i 2 3";
    assert_eq!(parts.join(" "), expected);
}

#[test]
fn definitions_may_be_relations() {
    let roles = ["alias", "rising", "q"].map(|name| names().role(name).unwrap());
    assert_eq!(roles, [Role::Relation, Role::Relation, Role::Formula]);
}

#[test]
fn intervals() {
    for (source, expected) in [
        ("real", "(-inf, inf)"),
        ("[4, 4.5)", "[4, 4.5)"),
        (r"\left(\frac{a}{2}, +\infty\right)", "(a/2, inf)"),
        ("(−∞, max(a, b)]", "(-inf, max(a, b)]"),
    ] {
        assert_eq!(
            names().interval(source).unwrap().value.to_string(),
            expected
        );
    }
    for source in [
        "positive",
        "[0, inf]",
        "(inf, 0)",
        "[0; 1]",
        "[0, 1",
        "[0, 1] a",
        "[a < b, 1]",
    ] {
        assert!(names().interval(source).is_err(), "{source}");
    }
}

#[test]
fn keys_have_one_spelling() {
    for (canonical, spellings) in [
        ("theta", &["θ", r"\theta", r"$\theta$", "𝜃"][..]),
        ("d_i", &["d_{i}", "dᵢ", "d _ i"]),
        ("d_{i-1}", &["d_{i − 1}", "dᵢ₋₁"]),
        ("d_{i+1}_star", &["d^*_{i+1}"]),
        ("omega0", &["ω0"]),
        ("x_max", &[r"x_{\max}", r"x_{\text{max}}"]),
        ("max", &[]),
    ] {
        for spelling in spellings.iter().chain([&canonical]) {
            assert_eq!(
                canonical_name(spelling).as_deref(),
                Ok(canonical),
                "{spelling}"
            );
        }
    }
    for text in ["", "2a", "a b", "a-b", "a_", "pi", "π", "and", "h^2_i"] {
        assert!(canonical_name(text).is_err(), "{text}");
    }
}
