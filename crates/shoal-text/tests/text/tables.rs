use std::path::Path;

use proptest::prelude::*;
use shoal_text::{InputError, Table, decode, parse_number};

fn read(bytes: impl AsRef<[u8]>) -> Result<Table, InputError> {
    Table::parse(&decode(bytes.as_ref(), Path::new("t.csv"))?, "t.csv")
}

fn column(bytes: impl AsRef<[u8]>, name: &str) -> Result<Vec<f64>, InputError> {
    let table = read(bytes)?;
    Ok(table.numbers(table.require(&[name])?)?.to_vec())
}

#[test]
fn every_spelling_gives_the_same_numbers() {
    for text in [
        "x,h\n0,1.5\n2,-1234.5\n",
        "\u{feff}H;X\r\n1,5;0\r\n-1.234,5;2\r\n;\r\n",
        "x\th\r0\t1.5\r2 -1234.5",
        "# made by a solver\n# x h\n 0.0D0  1.5D+00\n 2.0  -1.2345d3 # last\n",
        "# x,h\n0 1,5\n2 \u{2212}1\u{a0}234,5\n",
        "Run 5 of 2024\nRows,2\n\n\"x\",\"h\",\"note\"\n\"0\",\"1.5\",\"a, b\"\n\n2,\"-1,234.5\",\n",
        "x (m)  h (m)\n0 1.5\n2 -1234.5\n",
        "x , h\nm , m\n0 , 1.5,,\n2 , -1234.5\n,,,\n",
        "place,water\nx,h\n0,1.5\n2,-1234.5\n",
        ",x,h\n0,0,1.5\n1,2,-1234.5\n",
        "sep=;\nx;h\n0;1.5\n2;-1234.5\n",
        "x\th\n0\t\t1.5\n2\t\t-1234.5\n",
        "VARIABLES = \"x\", \"h\"\n0 1.5\n2 -1234.5\n",
        "```\n| x | h |\n|---|---|\n| 0 | 1.5 |\n| 2 | -1234.5 |\n```\n",
    ] {
        assert_eq!(column(text, "x"), Ok(vec![0.0, 2.0]), "{text}");
        assert_eq!(column(text, "h"), Ok(vec![1.5, -1234.5]), "{text}");
    }
}

#[test]
fn encodings_are_detected() {
    let text = "x,höhe\n0,1.5\n";
    let little: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [&little[..], &big, b"x,h\xf6he\n0,1.5\n"] {
        assert_eq!(column(bytes, "Höhe"), Ok(vec![1.5]));
    }
}

#[test]
fn faults_name_their_place_and_cause() {
    for (text, expected) in [
        (
            "x,h\n0,about 1\n1,2\n2,3\n",
            "t.csv:2: column `h` holds `about 1`",
        ),
        (
            "x,h\nzero,1\n1,2\n2,3\n",
            "t.csv:2: column `x` holds `zero`",
        ),
        (
            "x,h\n0,1\n#N/A,2\n2,3\n",
            "t.csv:3: column `x` holds `#N/A`",
        ),
        ("x,h\n0,\n1,2\n2,3\n", "t.csv:2: column `h` is empty"),
        ("x,h\n0,inf\n1,2\n", "not finite"),
        (
            "x,h\n0,1\n1,2,5\n",
            "t.csv:3: `1,2,5` has 3 column(s), but line 2 has 2",
        ),
        ("x y h\n0 1\n1 2 3\n4 5 6\n7 8 9\n", "but line 2 has 2"),
        ("x\th\n1\t1,234\n", "ambiguous"),
        ("x,h,h\n0,1,2\n", "columns 2 and 3 are both called `h`"),
        ("x,depth\n0,1\n", "the choices are `x`, `depth`"),
        (
            "x,h\n0,0,1,5\n",
            "line 1 does not give one name to each of the 4 columns",
        ),
        ("x,h\n", "no rows of numbers"),
        (" \n", "is empty"),
        ("PK\x03\x04", "save it as CSV"),
    ] {
        let error = column(text, "x")
            .and_then(|_| column(text, "h"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn columns_may_end_early_or_have_gaps() {
    let table = read("t\ta\tt\tb\n1\tNaN\t1\t5\n2\t4\t\t\n").unwrap();
    assert!(matches!(table.numbers_with_gaps(1).unwrap(), [a, 4.0] if a.is_nan()));
    assert!(matches!(table.numbers_with_gaps(3).unwrap(), [5.0, b] if b.is_nan()));
}

#[test]
fn times_become_seconds() {
    let seconds = |text| read(text).unwrap().seconds(0).unwrap();
    assert_eq!(seconds("time (h),q\n0,1\n1.5,2\n"), [0.0, 5400.0]);
    assert_eq!(seconds("time,q\nmin,m3/s\n0,1\n2,2\n"), [0.0, 120.0]);
    assert_eq!(
        seconds("2024-02-28 23:00,1\n2024-03-01T01:00:30+01:00,2\n"),
        [0.0, 90_030.0]
    );
    assert_eq!(seconds("2023-12-31;1\n2024-01-01;2\n"), [0.0, 86_400.0]);
    for (first, second, elapsed) in [
        ("31/01/2024 23:00", "01/02/2024 01:00", 7200.0),
        ("1/31/2024 11:00 PM", "2/1/2024 12:30 AM", 5400.0),
        ("01/02/2024 00:00", "01/02/2024 01:00", 3600.0),
        ("01.02.2024", "02.02.2024", 86_400.0),
        ("3/1/24 06:00", "3/1/24 06:30", 1800.0),
        ("29Feb2024 24:00", "01Mar2024 06:00", 21_600.0),
        (
            "2024-03-01 06:00 GMT-5",
            "2024-03-01T13:00+01:00[Europe/Paris]",
            3600.0,
        ),
        ("29 February 2024 12:00", "01-Mar-24 00:00", 43_200.0),
        ("\"Dec 31, 1999\"", "2000-Jan-01", 86_400.0),
        ("2024-03-01,23:30", "2024-03-02,00:30", 3600.0),
    ] {
        let table = read(format!("{first},1.5\n{second},2\n")).unwrap();
        assert_eq!(table.seconds(0), Ok(vec![0.0, elapsed]), "{first}");
    }
    let apart = read("2024-03-01 23:30 1\n2024-03-02 00:30 2\n").unwrap();
    assert_eq!(apart.seconds(1), Ok(vec![0.0, 3600.0]));
}

#[test]
fn doubtful_times_are_refused() {
    for (first, second, expected) in [
        ("01/02/2024", "01/03/2024", "t.csv:3: the date is ambiguous"),
        ("13/02/2024", "02/14/2024", "some dates have the day first"),
        ("23:00", "00:00", "t.csv:3: the time of day goes back"),
        (
            "2024-03-01 23:00",
            "23:30",
            "t.csv:3: this time has no date",
        ),
        (
            "24/03/13 00:00",
            "24/03/14 00:00",
            "t.csv:3: the date leaps by a year",
        ),
        ("24-03-01 00:00", "24-03-01 01:00", "holds `24-03-01 00:00`"),
        ("2023-02-28", "2023-02-29", "holds `2023-02-29`"),
    ] {
        let table = read(format!("t,q\n{first},1\n{second},2\n")).unwrap();
        let error = table.seconds(0).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn words_in_a_cell_are_not_columns() {
    let text = "when,q\n1 of März 2024,5.5\n2 of März 2024,6.5\n";
    assert_eq!(column(text, "q"), Ok(vec![5.5, 6.5]));
}

#[test]
fn fortran_may_drop_the_exponents_letter() {
    assert_eq!(parse_number("0.25-100"), Some(0.25e-100));
    assert_eq!(parse_number("10-100"), None);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_text_gives_full_columns_or_an_error(text in "([-01.,;\t \"#xé(:]|\n|1,5|NaN|1/2/2024|Mar|12:30|PM){0,40}") {
        if let Ok(table) = read(&text) {
            prop_assert!(table.row_count() > 0);
            for column in 0..table.width() {
                if let Ok(times) = table.seconds(column) {
                    prop_assert_eq!(times.len(), table.row_count());
                }
                if let Ok(values) = table.numbers(column) {
                    prop_assert_eq!(values.len(), table.row_count());
                    prop_assert!(values.iter().all(|value| value.is_finite()));
                }
            }
        }
    }
}

#[test]
fn a_quoted_cell_may_hold_a_line_break_and_a_unit_wide_brackets() {
    let table = Table::parse(
        "t,remark,q（ft3/s）\n0,\"gauge\nmoved\",1.5\n10,,2\n",
        "a.csv",
    )
    .unwrap();
    assert_eq!(table.numbers(2).unwrap(), [1.5, 2.0]);
    assert_eq!((table.unit(2), table.line(1)), (Some("ft3/s"), 4));
}
