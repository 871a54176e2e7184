//! `fit`, `eval`, `control` and `accuracy`.

use crate::session::Session;

const STEP: &str = "x,y\n0,0.2\n1,0.3\n2,0.8\n4,0.8\n";

fn with_data(text: &str) -> Session {
    let session = Session::new();
    session.write("data.csv", text);
    session
}

fn column(csv: &str, k: usize) -> Vec<f64> {
    csv.lines()
        .skip(1)
        .map(|row| row.split(',').nth(k).unwrap().parse().unwrap())
        .collect()
}

#[test]
fn samples_hit_the_knots_as_typed_and_stay_in_range() {
    let ran = with_data("0.1,0.2\n0.3,0.3\n0.7,0.8\n1.1,0.8\n").run("fit data.csv --samples 1001");
    assert!(ran.out.starts_with("x,y\n0.1,0.2\n") && ran.out.ends_with("\n1.1,0.8\n"));
    assert!(ran.out.contains("\n0.3,0.3\n") && ran.out.contains("\n0.7,0.8\n"));
    let y = column(&ran.out, 1);
    assert!(y.len() == 1001 && y.is_sorted());
}

#[test]
fn standard_input_and_falling_x_give_the_same_curve() {
    let session = with_data(STEP);
    let mut command = assert_cmd::Command::from_std(session.command("fit -"));
    let output = command
        .write_stdin("4 0,8\n2 0,8\n1 0,3\n0 0,2\n")
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        session.run("fit data.csv").out
    );
    assert!(
        String::from_utf8(output.stderr)
            .unwrap()
            .contains("C1 at x = 2 (line 2)")
    );
}

#[test]
fn negative_points_derivatives_and_fractions() {
    let session = with_data("-2,4\n0,0\n1,1\n3,9\n");
    assert_eq!(
        session.run("fit data.csv --at -1,2 --derivative 1").out,
        "x,y\n-1,-2\n2,4\n"
    );
    assert_eq!(
        session.run("fit data.csv --exact --at -1/3").out,
        "x,y\n-1/3,1/9\n"
    );
    assert_eq!(
        session
            .run("fit data.csv --exact --at 4 --extrapolate linear")
            .out,
        "x,y\n4,15\n"
    );
    assert!((column(&session.run("fit data.csv --integral 0,3").out, 2)[0] - 9.0).abs() < 1e-14);
    let wave = with_data("0,0\n1,1\n2,3\n3,4\n").run("fit data.csv --exact --inflections");
    assert_eq!(wave.out, "x,decimal\n\"3/2\",1.5\n");
}

#[test]
fn unusable_requests_write_nothing() {
    let session = with_data(STEP);
    session
        .write("steep.csv", "0,0\n1e-200,1e200\n")
        .write("dip.csv", "0,1\n1,-1\n2,1\n");
    for (arguments, message) in [
        (
            "data.csv --at 1,4.5",
            "x = 4.5 is outside the data, which run from 0 to 4",
        ),
        (
            "data.csv --shape concave",
            "lines 2, 3 and 4: the data are not concave",
        ),
        (
            "dip.csv --shape positive",
            "dip.csv, line 2: the data are not positive",
        ),
        ("dip.csv --inverse 0", "no inverse"),
        (
            "data.csv --param alpha=0",
            "alpha = 0 is outside its range (0, inf)",
        ),
        ("data.csv --param u=1", "has no parameter `u`"),
        ("data.csv --scheme karim", "no scheme is named `karim`"),
        ("data.csv --samples 1", "--samples"),
        ("data.csv --smooth c1 --ends natural", "natural ends need"),
        ("steep.csv --derivative 1", "too large for floating point"),
        ("none.csv", "cannot read none.csv"),
    ] {
        let ran = session.run(&format!("fit {arguments} --output out.csv --save out.json"));
        assert!(
            ran.status == 2 && ran.out.is_empty() && ran.err.contains(message),
            "{arguments}: {ran:?}"
        );
        assert!(!session.path("out.csv").exists() && !session.path("out.json").exists());
    }
}

#[test]
fn a_saved_curve_gives_the_same_answers() {
    let session = with_data(STEP);
    for (options, query) in [
        ("", ""),
        ("--scheme edeo-2015", "--derivative 2"),
        ("", "--exact"),
    ] {
        let fitted = session.run(&format!("fit data.csv {options} {query} --save curve.json"));
        assert_eq!(
            (
                session.run(&format!("eval curve.json {query}")).out,
                fitted.status
            ),
            (fitted.out, 0)
        );
    }
    assert_eq!(session.run("eval data.csv").status, 2);
}

#[test]
fn the_plot_marks_broken_shapes_and_keeps_names_as_text() {
    let session = with_data("<b>,y\n0,1\n1,1.1\n2,9\n3,9.2\n");
    session.run("fit data.csv --plot kept.svg");
    session.run("fit data.csv --shape none --plot broken.svg");
    let (kept, broken) = (session.read("kept.svg"), session.read("broken.svg"));
    assert!(kept.contains("&lt;b&gt;") && !kept.contains("not increasing"));
    assert!(broken.contains("not increasing") && broken.contains("not positive"));
}

#[test]
fn a_shape_that_the_scheme_loses_is_not_certified() {
    let ran = with_data("0,1\n1,2.1\n2,3.3\n3,4.6\n").run("fit data.csv --scheme liu-2016");
    assert!(
        ran.err.contains(
            "certified: positive, monotone (never decreasing)\nwarning: the data are convex, but"
        ),
        "{ran:?}"
    );
}

#[test]
fn control_gives_karims_curves() {
    let session = with_data("t,f,d\n0,3,-1\n1,6,2\n");
    for (request, answer) in [
        (
            "0.5 --value 4.2 --param α=1.5,β=1",
            "gamma = 17/6 ≈ 2.833333333",
        ),
        (
            "0.6 --inflection --param beta=1/2,gamma=1",
            "≈ 0.4925226101",
        ),
        (
            "0.75 --convex --param alpha=0.3,beta=0.1",
            "gamma in (37/50, inf)",
        ),
        // No one parameter reaches this from the defaults.
        ("0.5 --value 4.9 --param gamma=50", "\n  beta = "),
    ] {
        let ran = session.run(&format!("control data.csv --at {request}"));
        assert!(ran.out.contains(answer), "{ran:?}");
    }
    assert_eq!(session.run("control data.csv --at 2 --convex").status, 2);
}

#[test]
fn control_gives_the_range_when_lius_slope_is_out_of_reach() {
    let session = with_data("0,1\n1,3\n2,2\n3,4\n");
    let run = |target: &str| {
        session.run(&format!(
            "control data.csv --scheme liu-2016 --param W=13 --at 2.5 {target}"
        ))
    };
    assert!(run("--value 3.5").out.contains("delta = 7/4 = 1.75"));
    let ran = run("--slope 8");
    assert!(
        ran.status == 1
            && ran
                .out
                .contains("S'(5/2) in (0, 11/2], in decimals (0, 5.5]"),
        "{ran:?}"
    );
}

#[test]
fn accuracy_gives_the_digits_asked_for_even_on_a_tie() {
    let run = |options: &str| {
        Session::new()
            .run(&format!("accuracy --scheme hermite {options}"))
            .out
    };
    assert!(run("--derivative 3 --digits 20").contains("c = 0.010416666666666666667,"));
    assert!(run("--derivative 2 --digits 2").contains("c = 0.06"));
}

#[test]
fn titles_and_labels_lose_control_and_direction_characters() {
    let session = with_data("x,y\u{202e}z\n0,1\n1,2\n");
    session.write(
        "paper.toml",
        "format = 1\ntitle = \"a\\u202Eb\\u001Bc\"\n[[claim]]\nid = 'one'\nat = \"\\u2066d\"\nholds = '1 > 0'\n",
    );
    session.run("report paper.toml --out review");
    session.run("fit data.csv --plot fit.svg");
    let (page, figure) = (session.read("review/index.html"), session.read("fit.svg"));
    assert!(page.contains("<title>a\u{fffd}b\u{fffd}c:") && figure.contains("y\u{fffd}z"));
    assert!(!page.contains(['\u{202e}', '\u{1b}', '\u{2066}']));
}

#[test]
fn control_and_derive_on_schemes_from_files() {
    let session = Session::new();
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/claims/faults");
    for (name, file) in [
        ("quadratic.toml", "19-derive-wrong-order.toml"),
        ("tension.toml", "20-control-offers-poles.toml"),
        ("data.csv", "20-control.csv"),
    ] {
        session.write(name, std::fs::read(format!("{folder}/{file}")).unwrap());
    }
    assert!(
        session
            .run("derive quadratic.toml")
            .out
            .contains("of order 4 in the step")
    );
    let control = |target: &str| {
        session.run(&format!(
            "control data.csv --scheme tension.toml --at 0.25 {target}"
        ))
    };
    let ran = control("--value 5");
    assert!(
        ran.status == 1 && ran.out.contains("reachable: S(1/4) in (-1/8, 1/4),"),
        "{ran:?}"
    );
    let ran = control("--convex");
    assert!(
        ran.status == 0 && !ran.out.contains("r in (-inf"),
        "{ran:?}"
    );
}

#[test]
fn the_summary_blames_convexity_for_corners() {
    for (y, cost) in [
        (
            "10.0 10.1 10.2 10.4 10.6 10.9 11.2 11.6 12.1",
            "convexity is the cause of the corners at x = 2, 4.",
        ),
        (
            "0 1 2.001 4 6.001 9",
            "convexity is the cause of the near-corner at x = 2.",
        ),
    ] {
        let rows: String = y
            .split(' ')
            .enumerate()
            .map(|(x, y)| format!("{x},{y}\n"))
            .collect();
        let session = with_data(&rows);
        let ran = session.run("fit data.csv");
        assert!(
            ran.err.contains(cost) && ran.err.contains("--shape monotone avoids"),
            "{ran:?}"
        );
        assert!(
            !session
                .run("fit data.csv --shape monotone")
                .err
                .contains("corner")
        );
    }
    assert!(
        !with_data("0,1\n1,3\n2,9\n3,27\n4,81\n")
            .run("fit data.csv")
            .err
            .contains("corner")
    );
}

#[test]
fn dates_go_in_and_come_back_even_through_a_saved_curve() {
    let session = with_data("date,level\n2025-01-01,1\n2025-01-11,2\n2025-01-31,4\n");
    for command in ["fit data.csv --save curve.json", "eval curve.json"] {
        let run = |query: &str| session.run(&format!("{command} {query}"));
        assert_eq!(
            run("--at 2025-01-06,2025-01-21").out,
            "x,y\n2025-01-06,1.5\n2025-01-21,3\n"
        );
        assert_eq!(
            run("--exact --at 2025-01-01T12:00").out,
            "x,y\n2025-01-01T12:00:00,21/20\n"
        );
        assert_eq!(run("--inverse 2.5").out, "x,y\n2025-01-16,2.5\n");
        assert!(
            run("--integral 2025-01-01,2025-01-11")
                .out
                .contains("\n2025-01-01,2025-01-11,15")
        );
        assert!(
            run("--at 2025-02-01")
                .err
                .contains("x = 2025-02-01 is outside the data, which run from 2025-01-01 to")
        );
        assert!(run("--at 20089").err.contains("x is a date or a time"));
    }
    let months = with_data("month,sales\n2024/01,1\n2024/02,2\n2024/04,4\n");
    assert_eq!(
        months.run("fit data.csv --samples 4").out,
        "x,y\n2024-01,1\n2024-02,2\n2024-03,3\n2024-04,4\n"
    );
    assert_eq!(
        months.run("fit data.csv --exact --at 2024/02/15").out,
        "x,y\n2024-02-15,72/29\n"
    );
}

#[test]
fn several_columns_bounds_and_periodic_ends() {
    let session =
        with_data("x,red,=a;b,blue\n0,0.1,5,0\n1,0.95,8,\n2,0.99,6,1\n3,0.3,2,2\n4,0.1,5,3\n");
    let run = |flags: &str| session.run(&format!("fit data.csv {flags}"));
    assert_eq!(
        run("--y-column red,3 --at 1").out,
        "x,red,\"'=a;b\"\n1,0.95,8\n"
    );
    let ran = run("--y-column red,blue --skip-missing --samples 2");
    assert!(
        ran.out == "x,red,blue\n0,0.1,0\n4,0.1,3\n"
            && ran.err.contains("line 3 is skipped for column `blue`")
    );

    let ran = run("--shape positive --bounds 0,1 --samples 401");
    let highest = column(&ran.out, 1).into_iter().fold(0.0, f64::max);
    assert!(
        0.99 < highest
            && highest <= 1.0
            && ran
                .err
                .contains("certified: positive, within the bounds [0, 1]")
    );
    assert!(
        run("--bounds ,0.98")
            .err
            .contains("line 4: y is above the upper bound, 0.98")
    );

    for order in [1, 2] {
        let ends = column(
            &run(&format!(
                "--y-column 3 --ends periodic --at 0,4 --derivative {order}"
            ))
            .out,
            1,
        );
        assert!(
            ends[0] != 0.0 && (ends[0] - ends[1]).abs() < 1e-12,
            "{ends:?}"
        );
    }
    let ran = run("--y-column blue --skip-missing --ends periodic");
    assert!(
        ran.err
            .contains("lines 2 and 6: periodic ends need the first and the last y to be equal")
    );
}

#[cfg(unix)]
#[test]
fn output_goes_through_links_and_keeps_permissions() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (session, answer) = (with_data(STEP), "x,y\n0,0.2\n");
    symlink("/dev/stdout", session.path("to-stdout")).unwrap();
    symlink("log", session.path("to-log")).unwrap();
    for target in ["to-stdout", "to-log", "/dev/stdout"] {
        session.write("log", "earlier\n");
        let log = fs::File::options()
            .append(true)
            .open(session.path("log"))
            .unwrap();
        let mut command = session.command(&format!("fit data.csv --at 0 -o {target}"));
        assert!(command.stdout(log).output().unwrap().status.success());
        assert_eq!(
            session.read("log"),
            format!("earlier\n{answer}"),
            "{target}"
        );
    }
    symlink("not-yet", session.path("dangling")).unwrap();
    session.write("first-name", "old").write("private", "old");
    fs::hard_link(session.path("first-name"), session.path("second-name")).unwrap();
    fs::set_permissions(session.path("private"), fs::Permissions::from_mode(0o600)).unwrap();
    for (target, file) in [
        ("dangling", "not-yet"),
        ("second-name", "first-name"),
        ("private", "private"),
    ] {
        session.run(&format!("fit data.csv --at 0 -o {target}"));
        assert_eq!(session.read(file), answer);
    }
    assert!(session.path("dangling").is_symlink());
    assert_eq!(
        fs::metadata(session.path("private"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o600
    );
}
