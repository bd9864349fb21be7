//! What `reciprocate` leaves alone, and how a profile has it write the rest.

use std::fs;

use super::checks::findings;
use super::formats::{JSON, XML};
use super::reciprocate::reciprocate;
use super::{case, iso2709, kindred, load, record};

/// The control number and the text of each new field.
fn added(file: impl AsRef<[u8]>, options: &str) -> Vec<String> {
    let run = reciprocate(file, options);
    let lines = run.messages.lines().filter_map(|line| line.strip_prefix("add\t"));
    lines.map(|line| line.replace('\t', " ")).collect()
}

/// The file in a format that an extension names.
fn converted(file: impl AsRef<[u8]>, name: &str, options: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let arguments = [&["reciprocate", "-", "-o", path.to_str().unwrap()], options].concat();
    let run = crate::support::kindred(&arguments, file);
    assert_eq!(run.status, 0, "{}", run.err);
    fs::read(path).unwrap()
}

#[test]
fn a_doubtful_link_is_reported_and_not_mirrored() {
    let unknown = record("a", &["110 2\\$aA", "510 2\\$wr$iRival:$aB", "510 2\\$iRival:$aC"])
        + &record("b", &["110 2\\$aB"]);
    for (file, report) in [
        (case("wrong-kind-recip.mrk"), "faulted\tb1\t[wrong-kind]"),
        (case("undifferentiated.mrk"), "undifferentiated\tb1\t\"Orrin, J.\""),
        (case("stale-0.mrk"), "faulted\tn99887701\t[stale-0]"),
        (case("stale-back.mrk"), "faulted\tb1\t[link-to-variant]"),
        (case("blind.mrk"), "faulted\tb2\t[link-to-variant]"),
        (unknown.clone(), "unknown-term\ta\tthe link to \"B\" has the unknown term \"Rival\""),
        (unknown, "1 unknown term, which --aliases can define: \"Rival\" (2)"),
    ] {
        for options in ["", "--profile naco"] {
            let run = reciprocate(&file, options);
            assert_eq!(run.text(), file);
            run.assert_says(report);
        }
    }
}

#[test]
fn the_new_field_follows_the_link_and_the_profile() {
    for (name, options, expected) in [
        (
            "uri-0.mrk",
            "",
            &[
                "n99887702 500 1# $wr$iSpouse:$aQuill, Orla$0http://id.loc.gov/authorities/names/n99887701$1http://id.loc.gov/rwo/agents/n99887701",
            ][..],
        ),
        ("asteri-0.mrk", "", &["000000902 510 2# $wa$aTarn-seura$0(FIN11)000000901"]),
        ("czech-7.mrk", "", &["ko0000902 510 2# $wa$aSpolek Tarn$7ko0000901"]),
        ("koha-9.mrk", "", &["12 510 2# $wa$aTarn Society$911"]),
        ("french-recip.mrk", "", &["b2 510 2# $wr$iPrédécesseur :$aSociété Tarn"]),
        ("nnnc.mrk", "", &["p2 500 1# $aQuill, Orla", "p3 500 1# $aQuill, Orla"]),
        (
            "nnnc.mrk",
            "--profile NACO",
            &["p2 500 1# $wnnnc$aQuill, Orla", "p3 500 1# $wnnnc$aQuill, Orla"],
        ),
        ("jurisdiction-551.mrk", "", &["b1 551 ## $wr$iHierarchical superior:$aVelmora"]),
        (
            "jurisdiction-551.mrk",
            "--profile naco",
            &["b1 510 1# $wr$iHierarchical superior:$aVelmora"],
        ),
        (
            "old-labels.mrk",
            "--profile naco",
            &[
                "p1 510 2# $wr$iFounded corporate body:$aTarn Society",
                "p2 510 2# $wr$iCorporate body:$aTarn Society",
                "b2 510 2# $wr$iPredecessor of split:$aTarn Society",
                "b3 510 2# $wr$iSponsored corporate body:$aTarn Society",
            ],
        ),
        (
            "gnd-bare.mrk",
            "--profile gnd",
            &[
                "902 500 1# $0(DE-101)901$0(DE-588)901$0https://d-nb.info/gnd/901$aErfunden, Adele$4beza$wr$iBekanntschaft",
            ],
        ),
        (
            "gnd-9v.mrk",
            "--profile gnd",
            &[
                "902 500 1# $0(DE-101)901$0(DE-588)901$0https://d-nb.info/gnd/901$aErfunden, Adele$4bezf$wr$iBeziehung familiaer$9v:Kind",
            ],
        ),
    ] {
        assert_eq!(added(case(name), options), expected, "{name} {options}");
    }
    reciprocate(case("nnnc.mrk"), "--profile naco").assert_says("needs-663\tp2\tadd a 663");
}

#[test]
fn naco_lists_no_subordinates_or_employees() {
    let file = record("a", &["110 2\\$aA", "510 2\\$wr$iHierarchical superior:$aC"])
        + &record("b", &["100 1\\$aB", "510 2\\$wr$iEmployer:$aC"])
        + &record("c", &["110 2\\$aC"]);
    assert_eq!(added(&file, "").len(), 2);
    assert_eq!(reciprocate(&file, "--profile naco").text(), file);
}

#[test]
fn a_changed_record_is_stamped_in_every_format() {
    let file = case("fixed-fields.mrk");
    for profile in ["naco", "gnd"] {
        let run = reciprocate(&file, &format!("--profile {profile} --agency XxVel"));
        let (first, second) = run.text().split_once("\n\n").unwrap();
        assert!(file.starts_with(first));
        let lines: Vec<_> = second.lines().collect();
        assert_eq!(lines[0], "=LDR  00000cz\\\\a2200000n\\\\4500");
        assert!(lines[3].len() == 22 && lines[3] > "=005  2025", "{}", lines[3]);
        assert_eq!(&lines[4][6 + 29..6 + 30], "a");
        assert_eq!(lines[5], "=040  \\\\$aXxKin$beng$cXxKin$dXxVel");
    }
    // All but the time, and ISO 2709's lengths.
    let fields = |file: &[u8]| {
        let mrk =
            String::from_utf8(converted(converted(file, "x.mrc", &[]), "x.mrk", &[])).unwrap();
        assert_eq!(mrk.matches("=005  2020").count(), 1);
        Vec::from_iter(mrk.lines().filter(|line| !line.starts_with("=005")).map(str::to_owned))
    };
    let options = "--profile naco --agency XxVel";
    let expected = fields(&reciprocate(&file, options).out);
    for name in ["x.mrc", "x.xml", "x.json", "x.jsonl", "x.seq"] {
        let unchanged = converted(&file, name, &["--only", "friend"]);
        assert_eq!(fields(&reciprocate(unchanged, options).out), expected, "{name}");
    }
}

#[test]
fn a_profile_can_be_a_file() {
    let file = case("fixed-fields.mrk");
    let with = |profile: &str| kindred("reciprocate 0 --dry-run --profile 1", &[&file, profile]);
    let own = "identifiers = ['number']\norder = 'aiw'\n[[reciprocal]]\ndesignators = ['Predecessor']\nlabel = 'Edeltäjä:'\ncodes = ['ed']";
    assert_eq!(with(own).text(), "add\tb2\t510 2# $aTarn Society$iEdeltäjä:$wr$4ed$0(XxKin)b1\n");
    assert_eq!(with("[[reciprocal]]\nrecord = ['body']\nskip = true").text(), "");
    assert!(with("[[reciprocal]]\nlabel = 'Successor:'").text().starts_with("faulted\tb2\t"));
    for (profile, cause) in [
        ("[[reciprocal]]\ndesignators = ['predcessor']", "did you mean \"predecessor\""),
        ("[stamp]\ndat = true", "line 2"),
        ("[[reciprocal]]\nlabel = \"a\\nb\"", "line break"),
    ] {
        let run = with(profile);
        assert_eq!(run.status, Some(2));
        run.assert_says(cause);
    }
    kindred("reciprocate 0 --dry-run --profile nacco", &[&file]).assert_says("takes naco, gnd or");
}

#[test]
fn the_extension_names_the_format() {
    let file = case("880.mrk").replace("Leo", "L{dollar} {lcub}<é>");
    let expected = load(&[reciprocate(&file, "").out]);
    for (name, start) in [
        ("x.XML", "<?xml"),
        ("x.mrc", "00"),
        ("x.json", "[{"),
        ("x.jsonl", "{"),
        ("x.seq", "000000001 FMT"),
        ("x.txt", "=LDR"),
    ] {
        let out = converted(&file, name, &[]);
        assert!(out.starts_with(start.as_bytes()), "{name}");
        assert_eq!(load(&[&out]).lines(), expected.lines(), "{name}");
        assert_eq!(load(&[converted(&out, "y.mrk.gz", &[])]).lines(), expected.lines(), "{name}");
    }
    for other in [XML, JSON] {
        assert_eq!(load(&[converted(other, "x.mrc", &[])]).lines(), load(&[other]).lines());
    }
    let damaged = file + "=LDR  00000nz\nnonsense\n";
    kindred("reciprocate 0 --lenient -o x.xml", &[damaged]).assert_says("would lose");
}

/// A small file in which many links are wrong, in every way that `check` knows.
fn random_file(random: &mut fastrand::Rng) -> String {
    const HEADINGS: [&str; 12] = [
        "00 1\\$aQuill, Orla,$d1900-1950",
        "00 1\\$aQuill, Orla",
        "00 1\\$aMarsh, Tobin,$d1960-",
        "00 1\\$aVane, Isolde",
        "00 1\\$aOrrin, Jo",
        "00 3\\$aVane (Family)",
        "10 2\\$aTarn Society",
        "10 2\\$aTarn Society, inc.",
        "10 2\\$aTARN society",
        "10 1\\$aVelmora.$bBureau",
        "11 2\\$aFern Meeting",
        "51 \\\\$aVelmora",
    ];
    const WORDS: [&str; 20] = [
        "",
        "",
        "$wa",
        "$wb",
        "$wt",
        "$wnnnc",
        "$iParent:",
        "$iChild:",
        "$iSpouse:",
        "$iEmployer:",
        "$iFounder:",
        "$iMember:",
        "$iRival:",
        "$iSuccessor:",
        "$iHierarchical subordinate:",
        "$iReal identity:",
        "$4bezf$9v:Vater",
        "$4beza",
        "$4bezb$9v:Lehrer$9Z:1970-1980",
        "$4affi",
    ];
    let mut file = String::new();
    for (number, heading) in HEADINGS.iter().enumerate() {
        if random.u8(..5) == 0 {
            continue;
        }
        let shared = if random.u8(..12) == 0 { 'b' } else { 'a' };
        let mut fields =
            vec![format!("008 {:\\<29}n\\a{shared}a\\\\\\\\\\\\", "200101"), format!("1{heading}")];
        if random.u8(..6) == 0 {
            fields.push(format!("4{}", random.choice(HEADINGS).unwrap()));
        }
        for _ in 0..random.u8(..3) {
            let target = random.usize(..HEADINGS.len());
            let cited = match random.u8(..10) {
                0 => format!("$0(DLC)n000000{:02}", random.u8(..13)),
                1 | 2 => format!("$0http://id.loc.gov/authorities/names/n000000{target:02}"),
                _ => String::new(),
            };
            fields.push(format!("5{}{}{cited}", HEADINGS[target], random.choice(WORDS).unwrap()));
        }
        let fields: Vec<_> = fields.iter().map(String::as_str).collect();
        file += &record(&format!("n000000{number:02}"), &fields);
    }
    file
}

#[test]
fn reciprocate_adds_no_finding_and_a_second_run_adds_nothing() {
    let profiles = ["", "--profile naco --agency XX", "--profile gnd"];
    let mut changed_files = [0; 3];
    for seed in 0..16 {
        let file = random_file(&mut fastrand::Rng::with_seed(seed));
        let file = if seed % 2 == 0 { iso2709(&file) } else { file.into_bytes() };
        let before = findings(&file, "--whole-file");
        for (options, changed) in profiles.iter().zip(&mut changed_files) {
            let once = reciprocate(&file, options).out;
            if once == file {
                continue;
            }
            *changed += 1;
            let mut allowed = before.clone();
            for finding in findings(&once, "--whole-file") {
                let old = allowed.iter().position(|old| *old == finding);
                allowed.remove(old.unwrap_or_else(|| panic!("seed {seed} {options}: {finding}")));
            }
            assert!(reciprocate(&once, options).out == once, "seed {seed} {options}");
        }
    }
    assert!(changed_files.iter().all(|count| *count >= 3), "{changed_files:?}");
}

#[test]
fn gnd_answers_an_office_with_an_affiliation() {
    let file =
        record("1", &["003 DE-101", "110 2\\$aTarn AG", "500 1\\$aEins, A$4affi$9v:Direktor"])
            + &record("2", &["003 DE-101", "100 1\\$aEins, A"]);
    let fields = added(file, "--profile gnd");
    assert!(matches!(&fields[..], [only] if only.contains("$aTarn AG$4affi")), "{fields:?}");
}
