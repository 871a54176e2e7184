use super::*;

/// The points as "x y; x y", with slopes after a colon, or the error.
fn read_with(bytes: &[u8], options: &Options) -> String {
    let data = match Data::read(bytes, options) {
        Ok(data) => data,
        Err(error) => return error.to_string(),
    };
    let slope = |i: usize| {
        data.slopes
            .as_ref()
            .map_or(String::new(), |slopes| format!(":{}", slopes[i]))
    };
    let point = |i: usize| format!("{} {}{}", data.x[i], data.y[i], slope(i));
    (0..data.x.len()).map(point).collect::<Vec<_>>().join("; ")
}

fn read(text: &str) -> String {
    read_with(text.as_bytes(), &Options::default())
}

const CLEAN: &str = "-1 5/2; 3/2 4; 2 1000";

#[test]
fn every_way_to_save_a_table_reads_alike() {
    for text in [
        "-1,2.5\n1.5,4\n2,1000",
        "\u{feff}x,y\r\n-1,2.5\r\n\r\n1.5,4\r\n2,1e3\r\n,\r\n",
        "x,y\r2,1000\r1.5,4\r-1,2.5\r",
        "Y ;X \n2,5;-1\n4;1,5\n1.000,0;2\n",
        "sep=;\nx;y;\n-1;2,5;\n1,5;4;\n2;1 000;\n",
        "  −1 \t 2,5\n 1,5    4\n２  1D3\n",
        "Table 1\n-1 5/2\n3/2 4\n2 +1000.\n",
        "Growth, by day\n\nRows,3\nSize,3,2\nday (t),x (mm),y (mm)\n[d],[mm],[mm]\n7,-1,2.5\n8,1.5,4\n9,2,1000\n",
        "```csv\n\"x\", \"y\", note\n\"-1\", \"2.5\",\"a\nb\"\n1.5, 4\n# checked\n2,\"1,000.0\",ok\n```\n",
        "# y x\n2.5 -1\n4 1.5\n1000 2\n",
        ",dose,effect\n0,-1,2.5\n1,1.5,4\n2,2,1000\n",
        "t\tx\n-1\t2.5\n1.5\t4\n2\t1000\n",
        "| x | y |\n|---|---|\n| -1 | 2.5 |\n| 1.5 | 4 |\n| 2 | 1000 |\n",
        "-1;2.5\n1,5;4\n2;1000\n",
        "dose,effect,note\nmg,mm,\n-1,2.5,a\n1.5,4,b\n2,\"1,000\",c\n",
        "a,-1,2.5\nb,1.5,4\nc,2,1000\n",
        "my own x   my own y\n-1 2.5\n1.5 4\n2 1000\n",
    ] {
        assert_eq!(read(text), CLEAN, "{text:?}");
    }
}

#[test]
fn encodings() {
    let text = "t (°C)\tf\n-1\t2.5\n1.5\t4\n2\t1000\n";
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let legacy = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    for bytes in [
        wide("\u{feff}", u16::to_le_bytes),
        wide("\u{feff}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        legacy,
    ] {
        assert_eq!(read_with(&bytes, &Options::default()), CLEAN);
        assert_eq!(
            Data::read(&bytes, &Options::default()).unwrap().names[0],
            "t (°C)"
        );
    }
}

#[test]
fn columns_are_named_or_chosen() {
    assert_eq!(read("t_i,f_i,d_i\n1,6,2\n0,3,-1\n"), "0 3:-1; 1 6:2");
    assert_eq!(read("slope,y,x\n-1,3,0\n2,6,1\n"), "0 3:-1; 1 6:2");
    let choose = |x: &str, y: &str, slope: Option<&str>| {
        let options = Options {
            x_column: Some(x.into()),
            y_column: Some(y.into()),
            slope_column: slope.map(Into::into),
            decimal: None,
        };
        read_with(b"a,Mass (kg),slope\n1,2,3\n4,5,6\n", &options)
    };
    assert_eq!(choose("mass", "1", None), "2 1:3; 5 4:6");
    assert_eq!(choose("a", "3", None), "1 3; 4 6");
    assert_eq!(choose("a", "2", Some("none")), "1 2; 4 5");
    assert_eq!(
        choose("a", "b", None),
        "line 1: there is no column `b`; there are `a`, `Mass (kg)`, `slope`"
    );
}

#[test]
fn a_doubtful_decimal_mark_is_asked_about() {
    let text = "1\t1,250\n2\t2,500\n";
    assert!(
        read(text).starts_with("line 1: in `1,250` the mark may set off decimals or thousands")
    );
    let with = |decimal| {
        read_with(
            text.as_bytes(),
            &Options {
                decimal: Some(decimal),
                ..Options::default()
            },
        )
    };
    assert_eq!(
        (with(Decimal::Point), with(Decimal::Comma)),
        ("1 1250; 2 2500".into(), "1 5/4; 2 5/2".into())
    );
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, message) in [
        ("", "the file is empty"),
        ("x,y\n", "there are no rows of numbers"),
        ("x,y\n\n1,2\n", "line 3: there is only one point"),
        (
            "x,y\n0,1\n\n2,3\n2.0,4\n",
            "lines 4 and 5: x = 2 is repeated",
        ),
        ("0,1\n1,1\n2,3\n1,4\n", "lines 2 and 4: x = 1 is repeated"),
        ("0,1\n3,1\n2,3\n4,4\n", "lines 2 and 3: x is out of order"),
        (
            "x,y\n0,1\n1,NaN\n2,3\n",
            "line 3: y is `NaN`, not a finite number",
        ),
        ("nan,1\n1,2\n2,3\n", "line 1: x is `nan`"),
        ("x,y\nnan,nan\n1,2\n2,3\n", "line 2: x is `nan`"),
        ("x,y\n#DIV/0!,1\n1,2\n2,3\n", "line 2: x is `#DIV/0!`"),
        (
            "a,b\nabout 0,1\n1,2\n2,3\n",
            "line 2: x is `about 0`, not a number",
        ),
        ("0,\n1,2\n2,3\n", "line 1: y is empty"),
        ("x,y\n0,1\n1,2\nTotal,3\n", "line 4: x is `Total`"),
        ("x,y\n0,\n1,\n", "line 2: column 2 is empty or missing"),
        ("x\n0\n1\n", "line 2: column 2 is empty or missing"),
        (
            "x,y\n0,5,1,5\n1,5,2,5\n",
            "line 2: the row has 4 cells, but line 1 has 2; with decimal commas",
        ),
        ("0,1\n1,2,5\n", "line 2: the row has 3 cells"),
        (
            "0,1,2\n1,2,5\n",
            "line 1: there are 3 columns of numbers and no names",
        ),
        ("0;1.5\n1;2,5\n2;3,500\n", "line 3: in `3,500` the mark may"),
        (
            "0,1\n1,1e999999999\n",
            "line 2: y is `1e999999999`, beyond the limits",
        ),
        ("0,1\n1,1/0\n", "line 2: y is `1/0`, which divides by zero"),
        (
            "x,y,note\n0,1,a\n1,2,\"b\n2,3,c\n",
            "line 3: a quote is opened and not closed",
        ),
        (
            "date,y\n2020-01-01,1\n2020-01-02,2\n",
            "line 2: `2020-01-01` is not a number",
        ),
        ("PK\u{3}\u{4}", "this is a spreadsheet"),
    ] {
        assert!(read(text).starts_with(message), "{text:?}: {}", read(text));
    }
}

#[test]
fn limits_are_named() {
    assert!(read(&format!("0,1\n1,0.{}\n", "3".repeat(2000))).contains("limit of 1000 characters"));
    assert!(read(&"1,".repeat(60_000)).contains("limit of 100000 bytes"));
    assert!(read(&"1\n".repeat(MAX_LINES + 1)).contains("limit of 2000000 lines"));
}
