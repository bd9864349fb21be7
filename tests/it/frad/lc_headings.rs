//! The personal headings of 1,000 LC records, built again from their elements.

use crate::support::test_data;
use kindred::access_point::{Addition, Element, Person, Policy, build};
use unicode_normalization::UnicodeNormalization;

/// One ISO 2709 record, as the tag, code and text of each subfield.
struct Record(Vec<(String, char, String)>);

impl Record {
    fn parse(record: &str) -> Self {
        let mut fields = record[24..].split('\x1e');
        let directory = fields.next().unwrap();
        let mut subfields = Vec::new();
        for (number, field) in fields.take(directory.len() / 12).enumerate() {
            for subfield in field.split('\x1f').skip(1) {
                let mut text = subfield.nfc();
                let tag = directory[12 * number..][..3].to_owned();
                subfields.push((tag, text.next().unwrap(), text.collect()));
            }
        }
        Self(subfields)
    }

    fn values(&self, tag: &str, codes: &str) -> Vec<&str> {
        let wanted = self.0.iter().filter(|(its, code, _)| its == tag && codes.contains(*code));
        wanted.map(|(_, _, text)| text.as_str()).collect()
    }

    fn heading(&self) -> String {
        self.values("100", "abcdq").join(" ")
    }

    /// The name, titles and fuller form are those of field 100. The dates are those of 046, where the
    /// heading has dates and the record has that field, and else those of the heading.
    fn person(&self) -> Person {
        // RDA makes "Jr." part of the preferred name, though MARC codes it as a title.
        let (generation, titles): (Vec<_>, Vec<_>) =
            self.values("100", "c").into_iter().partition(|text| text.starts_with("Jr."));
        let mut person = Person::new(&[self.values("100", "ab"), generation].concat().join(" "));
        for form in self.values("100", "q") {
            person = person.with(Element::FullerForm, form);
        }
        for text in titles {
            let element =
                if text.starts_with('(') { Element::Profession } else { Element::TermOfRank };
            person = person.with(element, text);
        }
        let dates = self.values("100", "d").concat();
        if let Some(period) = dates.strip_prefix("active ") {
            return person.with(Element::PeriodOfActivity, period);
        }
        let Some((birth, death)) = dates.split_once('-') else { return person };
        let first_in_046 = |code| self.values("046", code).into_iter().take(1).collect::<String>();
        let [birth, death] = match ["f", "g"].map(first_in_046) {
            [birth, death] if !birth.is_empty() || !death.is_empty() => [birth, death],
            _ => [birth, death].map(str::to_owned),
        };
        person.with(Element::DateOfBirth, &birth).with(Element::DateOfDeath, &death)
    }
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn the_headings_come_out_as_lc_has_them_but_for_those_listed() {
    let file = std::fs::read_to_string(test_data("marc/lc-names-1000.mrc")).unwrap();
    let records = file.split_terminator('\x1d').map(Record::parse);
    let records = records.filter(|record| !record.heading().is_empty());
    let records = Vec::from_iter(records.filter(|record| record.values("100", "t").is_empty()));
    let persons = Vec::from_iter(records.iter().map(Record::person));
    let policy = [
        Addition::FullerForm,
        Addition::PeriodOfActivity,
        Addition::Profession,
        Addition::TermOfRank,
    ]
    .into_iter()
    .fold(Policy::naco(), Policy::always);

    let built = records.iter().map(Record::heading).zip(build(&persons, &policy));
    let misses = built.filter(|(heading, built)| heading != built.as_str());
    let mut misses = Vec::from_iter(misses.map(|(heading, built)| (heading, built.to_string())));
    misses.sort();
    let listed = MISSES.iter().flat_map(|(_reason, headings)| *headings);
    let mut listed = Vec::from_iter(
        listed.map(|(name, lc, ours)| (format!("{name}, {lc}"), format!("{name}, {ours}"))),
    );
    listed.sort();
    assert_eq!(records.len(), 772);
    assert_eq!(misses, listed);
}

/// A name, the dates in LC's heading, and the dates built from 046.
type Miss = (&'static str, &'static str, &'static str);

const MISSES: [(&str, &[Miss]); 3] = [
    (
        "046 has a date that the heading has not been given",
        &[
            ("Swokowski, Earl William", "1926-", "1926-1992"),
            ("Hardy, Irène", "1841-", "1841-1922"),
            ("Zink, Lubor Jan", "1920-", "1920-2003"),
            ("Griffith, Raymond", "-1957", "1890?-1957"),
            ("Marley, Peverell", "-1964", "1899 or 1901-1964"),
            ("Muḥammad, Prophet", "-632", "approximately 570-632"),
        ],
    ),
    (
        "046 has an impossible date, a date of death coded as $t, or a choice of three years",
        &[
            ("Kaplan, John", "1929-1989", "1929-"),
            ("Bello, Mohammed", "1930-2004", "1930-"),
            ("Arlen, Richard", "1900-1976", "-1976"),
        ],
    ),
    (
        "046 gives another year than the heading",
        &[
            ("Karlin, Samuel", "1923-2007", "1924-2007"),
            ("Tripathy, Biyot Kesh", "1936-", "1436-"),
            ("Crisp, Donald", "1880-1974", "1882-1974"),
            ("Cain, Robert", "1887-1954", "1886-1954"),
            ("Sharpe, William", "1882-1960", "1882 or 1883-1960"),
            ("Hallaren, Mary A. (Mary Agnes)", "1907-1902", "1970-1902"),
        ],
    ),
];
