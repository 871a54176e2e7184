//! `reproduce`.

use crate::session::Session;

#[test]
fn a_built_in_paper_is_written_with_its_figures() {
    let session = Session::new();
    let ran = session.run("reproduce edeo-2015 --out new/folder");
    assert_eq!(ran.status, 0, "{ran:?}");
    assert!(
        ran.out
            .lines()
            .any(|line| line.contains("-0.8192") && line.ends_with("<- differs"))
    );
    assert_eq!(session.read("new/folder/reproduction.txt"), ran.out);
    assert!(
        session
            .read("new/folder/figure-6.svg")
            .contains("not convex")
    );
}

#[test]
fn a_claim_file_gets_its_figures_or_the_reason_why_not() {
    let file = |parameters: &str| {
        format!(
            "format = 1\ntitle = 'T'\nsymbols = {{ t = '[0, 1]', a = 'real', b = 'real', k = 'real' }}\n\
             scheme = {{ numerator = 'a + (b - a) t + k t (1 - t)', variable = 't', values = ['a', 'b'], parameters = ['k'] }}\n\
             curve.c = {{ x = [0, 1], y = [1, 1], parameters = {{ {parameters} }} }}\n\
             figure = [{{ id = 'dip', caption = '<b>', curves = ['c'], shape = 'positive' }}]\n"
        )
    };
    let session = Session::new();
    session
        .write("free.toml", file(""))
        .write("paper.toml", file("k = -5"));
    let ran = session.run("reproduce free.toml --out out");
    assert!(
        ran.status == 2 && ran.err.contains("k has no value") && !session.path("out").exists(),
        "{ran:?}"
    );
    assert_eq!(session.run("reproduce paper.toml --out out").status, 0);
    let svg = session.read("out/dip.svg");
    assert!(svg.contains("not positive") && svg.contains("&lt;b&gt;"));
    assert_eq!(session.run("reproduce nothing").status, 2);
}
