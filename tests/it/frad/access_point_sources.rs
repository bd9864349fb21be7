//! Access points from MARC records and sheets as they really come.

use crate::support::{Run, kindred};

/// Each record is its fields after 003.
fn from_marc(flags: &[&str], records: &[&str]) -> Run {
    let record = |(number, fields)| {
        format!("=LDR  00000nz  a2200000n  4500\n=001  a{number}\n=003  XX\n{fields}\n\n")
    };
    let text: String = records.iter().enumerate().map(record).collect();
    kindred(&[&["access-point", "-"], flags].concat(), text)
}

fn from_csv(flags: &[&str], csv: &str) -> Run {
    kindred(&[&["access-point", "-"], flags].concat(), csv)
}

fn access_points(run: &Run) -> Vec<&str> {
    run.out.lines().filter_map(|line| line.rsplit('\t').next()).collect()
}

#[test]
fn no_edtf_reaches_a_heading() {
    let dates =
        ["$f[1940,1941]$2edtf", "$f195X$2edtf", "$f1933$g..2018-03$2edtf", "$f18$g19", "$s18"];
    let records = dates.map(|dates| format!("=046  \\\\{dates}\n=100  1\\$aVelm, Orla"));
    let run = from_marc(&[], &records.each_ref().map(String::as_str));
    assert_eq!(
        access_points(&run),
        [
            "Velm, Orla, 1940 or 1941-",
            "Velm, Orla",
            "Velm, Orla, 1933-",
            "Velm, Orla",
            "Velm, Orla, active 19th century-"
        ]
    );
    assert_eq!(run.err.matches("has no form in RDA, and is left out").count(), 4, "{run:?}");
}

#[test]
fn a_profession_is_singular_and_a_title_tells_namesakes_apart() {
    let fields =
        ["374  \\\\$aCollege teachers", "374  \\\\$aKings and rulers", "368  \\\\$dCaptain"];
    let records = fields.map(|field| format!("=100  1\\$aVelm, Orla\n={field}"));
    let run = from_marc(&[], &records.each_ref().map(String::as_str));
    assert_eq!(
        access_points(&run),
        ["Velm, Orla (College teacher)", "Velm, Orla", "Velm, Orla, Captain"]
    );
    assert!(run.err.contains("\"Kings and rulers\" has no sure singular"), "{run:?}");
}

#[test]
fn a_heading_gets_no_addition_twice() {
    let run = from_marc(
        &["--always", "dates,fuller-form"],
        &[
            "=100  1\\$aAsh, O. J.$q(Orla Jane),$d1913-1987\n=378  \\\\$qOrla Bamford Jane",
            "=100  1\\$aQuill, Bo$c(Editor)\n=378  \\\\$qBo David",
            "=100  1\\$aRue, B.,$cJr.,$cSir,$d1900-\n=378  \\\\$qBo",
            "=046  \\\\$f1835$g1909\n=100  1\\$aTarn, Ivo,$dactive 19th century",
        ],
    );
    assert_eq!(
        access_points(&run),
        [
            "Ash, O. J. (Orla Jane), 1913-1987",
            "Quill, Bo (Bo David) (Editor)",
            "Rue, B., Jr. (Bo), Sir, 1900-",
            "Tarn, Ivo, active 19th century",
        ]
    );
}

#[test]
fn a_word_for_nothing_is_an_empty_cell() {
    let run = from_csv(&[], "name,born,died,saint\nV,1900,N/A,n/a\nV,unknown,1850,\nV,NULL,-,–\n");
    assert_eq!((run.status, access_points(&run)), (0, vec!["V, 1900-", "V, -1850", "V"]));
}

#[test]
fn every_bad_row_is_named_and_only_lenient_goes_on() {
    let csv = "name,born\nA,31-Jul-50\nB,1900-1950\nC,1989-23-11\nD,1950\n";
    for (flags, status, written) in [(&[][..], 1, ""), (&["--lenient"], 0, "D\n")] {
        let run = from_csv(flags, csv);
        assert_eq!((run.status, run.out.as_str()), (status, written));
        for cause in [
            "line 2: column \"born\": \"31-Jul-50\" does not give the year in full",
            "line 3: column \"born\": \"1900-1950\" is a span of years",
            "line 4: column \"born\": \"1989-23-11\" is not a date",
        ] {
            assert!(run.err.contains(cause), "{run:?}");
        }
    }
}

#[test]
fn naco_puts_the_dates_last_and_the_day_can_be_asked_for() {
    let csv = "name,born,profession\nV,1979,Poet\nV,1979,Baker\nW,2 March 1980,Poet\n";
    let naco = from_csv(&["--policy", "NACO"], csv);
    assert_eq!(access_points(&naco), ["V (Poet), 1979-", "V (Baker), 1979-", "W, 1980-"]);
    let in_full = from_csv(&["--always", "month-and-day"], csv);
    assert_eq!(
        access_points(&in_full),
        ["V, 1979- (Poet)", "V, 1979- (Baker)", "W, 1980 March 2-"]
    );
}

#[test]
fn every_column_that_the_help_names_is_read() {
    let help = kindred(&["access-point", "--help"], "").out;
    let listed = help.split_once("is required:").unwrap().1.split_once("Example:").unwrap().0;
    let listed = listed.replace("and, as yes or no:", "");
    let columns = listed.split([',', '\n']).map(str::trim).filter(|column| !column.is_empty());
    let columns = Vec::from_iter(columns);
    assert_eq!(columns.len(), 23);
    let run = from_csv(&[], &format!("{}\n1,A\n", columns.join(",")));
    assert!(run.status == 0 && !run.err.contains("not used"), "{run:?}");
}

#[test]
fn a_workbook_is_read_as_its_csv_would_be() {
    let workbook = include_bytes!("persons.xlsx");
    let run = kindred(&["access-point", "--always", "dates", "-"], workbook);
    assert_eq!(
        access_points(&run),
        [
            "Velm, Orla, 1728-1790",
            "Velm, Orla, 1801-1866",
            "Tarn, Ivo, Saint, 1950 July 31-2001",
            "Tarn, Ivo, Saint, 1950 February 17-2001"
        ]
    );
    let damaged = kindred(&["access-point", "-"], &workbook[..workbook.len() / 2]);
    assert!(damaged.status == 1 && damaged.err.contains("standard input"), "{damaged:?}");
}

#[test]
fn a_heading_keeps_its_own_dates_and_gains_the_day_that_tells_it_apart() {
    let record = |number: usize, born: &str, heading: &str| {
        format!(
            "=LDR  00000nz  a2200000n  4500\n=001  {number}\n=046  \\\\$f{born}\n=100  1\\{heading}\n\n"
        )
    };
    let file = record(1, "1950-07-31", "$aSmith, John,$d1950-")
        + &record(2, "1950-02-11", "$aSmith, John,$d1950-")
        + &record(3, "1901", "$aNovak, Jan$d(1901-1970)");
    let run = crate::support::kindred(&["access-point", "--policy", "naco", "-"], file);
    for heading in [
        "Smith, John, 1950 July 31-\n",
        "Smith, John, 1950 February 11-\n",
        "Novak, Jan (1901-1970)\n",
    ] {
        assert!(run.out.contains(heading), "{heading}: {run:?}");
    }
}

#[test]
fn a_filler_is_no_date_and_a_death_before_the_birth_is_reported() {
    let sheet = "name,born,died\nA,1900,9999-12-31\nB,0,1850\nC,1900,living\nD,1950,1900\n";
    let run = crate::support::kindred(&["access-point", "--policy", "naco", "-"], sheet);
    assert_eq!(run.out, "A, 1900-\nB, -1850\nC, 1900-\nD, 1950-1900\n");
    assert!(
        run.err.contains("\"living\" has no form") && run.err.contains("death is before"),
        "{run:?}"
    );
}
