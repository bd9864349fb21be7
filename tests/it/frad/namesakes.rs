//! Telling persons of one name apart.

use kindred::access_point::Element::*;
use kindred::access_point::{Element, Fact, Person, Policy, build};

fn smith(elements: &[(Element, &str)]) -> Person {
    let person = Person::new("Smith, J.");
    elements.iter().fold(person, |person, (element, value)| person.with(*element, value))
}

/// What was added to each name, with `!` after an undifferentiated one.
fn additions(persons: &[Person]) -> Vec<String> {
    let built = build(persons, &Policy::jsc()).into_iter();
    built
        .map(|point| {
            point.as_str().replace("Smith, J.", "")
                + if point.is_undifferentiated() { "!" } else { "" }
        })
        .collect()
}

#[test]
fn the_first_element_that_helps_is_the_only_one_added() {
    let ladder = [
        (DateOfBirth, "1900", ", 1900-"),
        (FullerForm, "John", " (John)"),
        (PeriodOfActivity, "1920", ", active 1920"),
        (Profession, "Painter", " (Painter)"),
        (TermOfRank, "Sir", ", Sir"),
        (OtherDesignation, "Of Leeds", " (Of Leeds)"),
    ];
    for rung in 0..ladder.len() {
        let known: Vec<_> = ladder[rung..].iter().map(|(e, value, _)| (*e, *value)).collect();
        assert_eq!(additions(&[smith(&known), smith(&[])]), [ladder[rung].2, ""]);
    }
}

#[test]
fn an_element_that_all_share_is_left_out() {
    let born = |job| smith(&[(DateOfBirth, "1900"), (Profession, "Writer"), (Profession, job)]);
    assert_eq!(additions(&[born("Painter"), born("Judge")]), [" (Painter)", " (Judge)"]);
}

#[test]
fn only_those_still_alike_get_more() {
    let born = |date, fuller| smith(&[(DateOfBirth, date), (FullerForm, fuller)]);
    let persons = [
        born("1900", "John"),
        born("1900", "Jane"),
        born("1920-01-02", "Jo"),
        born("1950-07-31", "Jim"),
        born("1950-03-01", "Joy"),
        smith(&[(DateOfDeath, "1920")]),
    ];
    let expected = [
        " (John), 1900-",
        " (Jane), 1900-",
        ", 1920-",
        ", 1950 July 31-",
        ", 1950 March 1-",
        ", -1920",
    ];
    assert_eq!(additions(&persons), expected);
}

#[test]
fn those_that_nothing_separates_are_reported() {
    let persons = [smith(&[]), Person::new("SMÍTH, J"), smith(&[(DateOfBirth, "1900")])];
    assert_eq!(additions(&persons), ["!", "SMÍTH, J!", ", 1900-"]);
}

#[test]
fn a_clash_that_an_addition_makes_is_mended_too() {
    let built_in = Person::new("Smith, J., Sir").with(DateOfBirth, "1800");
    let persons = [smith(&[(TermOfRank, "Sir")]), smith(&[]), built_in];
    assert_eq!(additions(&persons), [", Sir", "", ", Sir, 1800-"]);
}

#[test]
fn a_spirit_follows_its_person_and_is_no_namesake() {
    let person = smith(&[(DateOfBirth, "1880"), (DateOfDeath, "1913")]);
    let spirit = person.clone().with_fact(Fact::Spirit, true);
    assert_eq!(additions(&[person.clone(), spirit.clone()]), ["", " (Spirit)"]);
    assert_eq!(
        additions(&[person, spirit, smith(&[])]),
        [", 1880-1913", ", 1880-1913 (Spirit)", ""]
    );
}

#[test]
fn the_order_of_the_input_changes_nothing() {
    let choices = [
        (DateOfBirth, ["1900", "1900-05-01"]),
        (FullerForm, ["John", "Jane"]),
        (PeriodOfActivity, ["1920", "1930"]),
        (Profession, ["Painter", "Judge"]),
        (Profession, ["Poet", "Judge"]),
        (TermOfRank, ["Sir", "Dame"]),
        (FictitiousDesignation, ["Vampire", "Judge"]),
    ];
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..100 {
        let mut persons: Vec<_> = (0..10)
            .map(|n| {
                let known =
                    choices.map(|(e, values)| (e, *values.get(random.usize(..6)).unwrap_or(&"")));
                let person = smith(&known).with_id(&n.to_string());
                person
                    .with_fact(Fact::Spirit, random.u8(..3) == 0)
                    .with_fact(Fact::Saint, random.u8(..4) == 0)
            })
            .collect();
        let by_id = |persons: &[Person]| {
            let ids = persons.iter().map(|person| person.id().map(str::to_owned));
            ids.zip(build(persons, &Policy::lc())).collect::<std::collections::BTreeMap<_, _>>()
        };
        let before = by_id(&persons);
        random.shuffle(&mut persons);
        assert_eq!(by_id(&persons), before);
    }
}
