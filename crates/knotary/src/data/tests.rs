use super::options::{DateOrder, Decimal};
use super::text::MAX_LINES;
use super::{Data, Options};

/// The points as "x y; x y", with slopes after a colon, or the error.
fn read_with(bytes: &[u8], options: &Options) -> String {
    let data = match Data::read(bytes, options) {
        Ok(data) => data,
        Err(error) => return error.to_string(),
    };
    let show = |series: &super::Series| {
        let x = match &data.axis {
            Some(axis) => axis.show(series.x.nearest()),
            None => series.x.to_vec().iter().map(ToString::to_string).collect(),
        };
        let slope = |i: usize| {
            series
                .slopes
                .as_ref()
                .map_or(String::new(), |slopes| format!(":{}", slopes[i]))
        };
        let point = |i: usize| format!("{} {}{}", x[i], series.y.get(i), slope(i));
        (0..x.len()).map(point).collect::<Vec<_>>().join("; ")
    };
    data.series.iter().map(show).collect::<Vec<_>>().join(" | ")
}

fn notes(text: &str, options: &Options) -> String {
    Data::read(text.as_bytes(), options)
        .unwrap()
        .notes
        .join("\n")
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
            Data::read(&bytes, &Options::default()).unwrap().x_name,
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
            ..Options::default()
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
        ("x,y\n0,1\n1,2\nLater,3\n", "line 4: x is `Later`"),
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
            "x,y,note\n0,1,\"a\n1,2,b\n2,3,c\"\n3,4,d\n",
            "line 2: a quote is opened and not closed",
        ),
        (
            "time,y\n0 s,1\n500 ms,2\n1 s,3\n",
            "line 3: x is `500 ms`, but the column's unit is `s`",
        ),
        (
            "x,y\n0,1%\n1,2%\n2,0.03\n",
            "line 4: y is `0.03`, but the column's unit is `%`",
        ),
        ("x,y\n1h30,1\n2h30,2\n", "line 2: `1h30` is not a number"),
        (
            "date,y\n2023-02-27,1\n2023-02-28,2\n2023-02-29,3\n",
            "line 4: x is `2023-02-29`, not a date",
        ),
        (
            "month,y\n2024/11,1\n2024/12,2\n2024/13,3\n",
            "line 4: x is `2024/13`, not a date",
        ),
        (
            "date,y\n01/02/2024,1\n01/03/2024,2\n",
            "line 2: `01/02/2024` may be 2024-02-01 or 2024-01-02",
        ),
        (
            "2024/1,1\n2024/2,2\n",
            "line 1: `2024/1` may be a month or a fraction",
        ),
        (
            "date,y\n1/15,1\n2/15,2\n",
            "line 2: x is `1/15`, which looks like a date without a year",
        ),
        (
            "x,y\n01/15,1\n02/15,2\n",
            "line 2: x is `01/15`, which looks like a date without a year",
        ),
        (
            "t,y\n2024-01-01T00:00Z,1\n2024-01-01T01:00,2\n",
            "line 3: x is `2024-01-01T01:00`, but only some",
        ),
        (
            "date,y\n2024-01-01,1\n2024-01-01,2\n",
            "lines 2 and 3: x = 2024-01-01 is repeated",
        ),
        (
            "x,y\n1,2024-01-01\n2,2024-01-02\n",
            "line 2: y is `2024-01-01`, and only x can be a date",
        ),
        (
            "a,b,c\n0,,5\n1,2,6\n2,3,7\n",
            "line 2: y is empty; --skip-missing",
        ),
        ("x,y\n1,5 ± 1\n2,7 ± 1\n", "line 2: `5 ± 1` is not a number"),
        (
            "day,y\nJan-24,1\nJan-25,2\n",
            "line 2: `Jan-24` may be a day or a month",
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

#[test]
fn a_stray_quote_swallows_no_row() {
    for text in [
        "-1 2.5\n# a 2 \" pipe\n1.5 4\n# a 3 \" pipe\n2 1000\n",
        "-1,2.5\n# it read,\"odd\n1.5,4 # a 3 \" pipe\n// end\"\n2,1000\n",
        "x,y,source\n-1,2.5,lab\n1.5,4,\"\n2,1000,\"\n",
        "site,rig,x,y,z\nA,B,-1,2.5,0\n\",\",1.5,4,0\n\",C,2,1000,0\n",
        "x;y;size\n-1;2.5;2\" pipe\n1.5;4;\"the \"\"big\"\" one\"\n2;1000;3\"\n",
    ] {
        assert_eq!(read(text), CLEAN, "{text:?}");
    }
}

#[test]
fn the_right_columns_are_found() {
    for text in [
        "voltage,x\n2.5,-1\n4,1.5\n1000,2\n",
        "a,X (mm),b\n2.5,-1,0\n4,1.5,0\n1000,2,0\n",
        "rownames,load,stretch\n1,-1,2.5\n2,1.5,4\n3,2,1000\n",
        "Obs. No.,load,stretch\n1,-1,2.5\n2,1.5,4\n3,2,1000\n",
        "#,load,stretch\n1,-1,2.5\n2,1.5,4\n3,2,1000\n",
        "run,load,stretch\n1a,-1,2.5\n1b,1.5,4\n2c,2,1000\n",
        "dose,effect,date\n-1,2.5,2024-01-03\n1.5,4,2024-01-01\n2,1000,2024-01-01\n",
        "dose,10 mg,20 mg\n-1,2.5,0\n1.5,4,0\n2,1000,0\n",
        "Exported,2024-01-01,12:00\ndose,effect\n-1,2.5\n1.5,4\n2,1000\n",
    ] {
        assert_eq!(read(text), CLEAN, "{text:?}");
    }
    assert_eq!(read("level,time\n5,0\n7,1\n6,2\n"), "0 5; 1 7; 2 6");
    assert_eq!(read("day,level,flow\n1,5,0\n2,7,1\n"), "1 5; 2 7");
}

#[test]
fn a_unit_in_every_cell_is_read_and_noted() {
    for (text, unit) in [
        ("a,b\n-1,2.5%\n1.5,4 %\n2,1000%\n", "`%`"),
        (
            "station,time,flow\nA,-1 s,2.5\nB,1.5 s,4\nC,2s,1e3\n",
            "`s`",
        ),
        (
            "-1 °C;2,5 m/s^2\n1,5 °C;4 m/s^2\n2 °C;1 000 m/s^2\n",
            "`m/s^2`",
        ),
        ("x,y\n-$1,2.5eV\n$1.50,4eV\n$2,1e3eV\n", "`$`"),
    ] {
        assert_eq!(read(text), CLEAN, "{text:?}");
        assert!(notes(text, &Options::default()).contains(unit), "{text:?}");
    }
    assert_eq!(read("t,y\n0,1\n5 min,2\n9 min,3\n"), "0 1; 5 2; 9 3");
}

#[test]
fn totals_are_passed_over_and_noted() {
    for text in [
        "site,time,flow\nA,-1,2.5\nA,1.5,4\nA,2,1000\nTotal,2.5,1006.5\n",
        "x,y\n-1,2.5\n1.5,4\n2,1000\nSum:,1006.5\nMean,335.5\n",
        "site,x,y\nA,-1,2.5\nA,1.5,4\nA total,1.75,6.5\nB,2,1000\nGrand Total,3,1006.5\n",
        "x;y;\n-1;2,5;\n1,5;4;\n2;1000;\n2,5;1006,5;Gesamt\n",
        "site,x,y\nA,-1,2.5\nA,1.5,4\nA,2,1000\n,2.5,1006.5\n",
    ] {
        assert_eq!(read(text), CLEAN, "{text:?}");
        assert!(
            notes(text, &Options::default()).contains("passed over"),
            "{text:?}"
        );
    }
    // Here the word is a name or a kind.
    for text in [
        "eclipse,x,y\nPartial,-1,2.5\nTotal,1.5,4\nTotal,2,1000\n",
        "eclipse,x,y\nTotal,-1,2.5\nTotal,1.5,4\nTotal,2,1000\n",
        "by,x,y\nAnn,-1,2.5\nMax,1.5,4\nBo,2,1000\n",
    ] {
        assert_eq!(read(text), CLEAN, "{text:?}");
    }
    assert!(
        notes("x,y\n1,2\n2,3\n4,9\n7,14\n", &Options::default()).contains("line 5 holds the sums")
    );
}

#[test]
fn dates_and_times_are_x() {
    let two = |a: &str, b: &str| read(&format!("when;level\n{a};1\n{b};2\n"));
    for (a, b) in [
        ("2024-01-31", "2024-02-29"),
        ("2024/1/31", "2024/2/29"),
        ("31.01.2024", "29.02.2024"),
        ("1/31/2024", "2/29/2024"),
        ("31/01/24", "29/02/24"),
        ("31 Jan 2024", "29-Feb-24"),
        ("Wed, January 31st, 2024", "Feb 29, 2024"),
        ("2024年1月31日", "2024年2月29日"),
    ] {
        let expected = "2024-01-31 1; 2024-02-29 2";
        let options = Options {
            dates: (a == "31/01/24").then_some(DateOrder::Dmy),
            ..Options::default()
        };
        assert_eq!(
            read_with(format!("when;level\n{a};1\n{b};2\n").as_bytes(), &options),
            expected
        );
    }
    for (a, b) in [
        ("2024/01", "2024/04"),
        ("2024-01", "2024-04"),
        ("01/2024", "04/2024"),
        ("Jan 2024", "April 2024"),
        ("Jan-24", "Apr-24"),
        ("2024M01", "2024M04"),
        ("2024Q1", "Q2 2024"),
    ] {
        assert_eq!(two(a, b), "2024-01 1; 2024-04 2");
    }
    assert_eq!(two("9:30 AM", "1:05:07.25 pm"), "09:30:00 1; 13:05:07.25 2");
    assert_eq!(two("2022/23", "2023/24"), "2022 1; 2023 2");
    assert_eq!(
        two("2024-03-31T01:30+01:00", "2024-03-31 03:30:00+02:00"),
        "2024-03-31T01:30:00+01:00 1; 2024-03-31T02:30:00+01:00 2"
    );
    for text in [
        "date,time,level\n2024-01-01,23:00,1\n2024-01-02,01:00,2\n",
        "stamp level\n2024-01-01 23:00 1\n2024-01-02 01:00 2\n",
        "2024-01-02 01:00,2\n2024-01-01 23:00,1\n",
    ] {
        assert_eq!(
            read(text),
            "2024-01-01T23:00:00 1; 2024-01-02T01:00:00 2",
            "{text:?}"
        );
    }
    assert_eq!(
        read("20240130,1\n20240131,2\n20240201,3\n"),
        "2024-01-30 1; 2024-01-31 2; 2024-02-01 3"
    );
    assert_eq!(read("km,lap\n1,0:04:10\n2,0:08:30\n"), "1 250; 2 510");
    assert_eq!(
        read("month,y\n2024.12,1\n2025.01,2\n"),
        "2024-12 1; 2025-01 2"
    );
    assert_eq!(
        read("n,date,y\n1,2024-01-01,5\n2,2024-01-09,7\n"),
        "2024-01-01 5; 2024-01-09 7"
    );
    let fractions = Options {
        dates: Some(DateOrder::None),
        ..Options::default()
    };
    assert_eq!(
        read_with(b"2001/2,1\n2003/2,2\n", &fractions),
        "2001/2 1; 2003/2 2"
    );
}

#[test]
fn each_column_of_y_skips_its_own_gaps() {
    let text = "x,a,b\n0,,1\n1,2,NaN\n2,3,4\nNA,0,0\n3,5,6\n";
    let options = Options {
        y_column: Some("a, b".into()),
        skip_missing: true,
        ..Options::default()
    };
    assert_eq!(
        read_with(text.as_bytes(), &options),
        "1 2; 2 3; 3 5 | 0 1; 2 4; 3 6"
    );
    assert!(notes(text, &options).contains("lines 3 and 5 are skipped for column `b`"));
    assert!(
        read_with(b"x,a,b\n0,1,1\n1,inf,1\n2,3,1\n", &options).starts_with("line 3: y is `inf`")
    );
}
