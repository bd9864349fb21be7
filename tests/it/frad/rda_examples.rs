//! Every example in the JSC's texts on RDA 9.4 and 9.6 and in LC's response, built from its elements.

use kindred::access_point::Element::*;
use kindred::access_point::Fact::*;
use kindred::access_point::{Addition, Element, Person, Policy, build};

fn named(name: &str, element: Element, value: &str) -> Person {
    Person::new(name).with(element, value)
}

fn saint(person: Person) -> Person {
    person.with_fact(Saint, true)
}

fn phrase(name: &str, element: Element, value: &str) -> Person {
    named(name, element, value).with_fact(NameConveysPerson, false)
}

fn fictitious(person: Person) -> Person {
    person.with(FictitiousDesignation, "Fictitious character")
}

fn alone(person: &Person, policy: &Policy) -> String {
    build(std::slice::from_ref(person), policy)[0].to_string()
}

/// Beside a namesake who has the given titles and nothing else.
fn beside(person: &Person, namesake: Person, policy: &Policy) -> String {
    let built = build(&[person.clone(), namesake], policy);
    assert!(!built[0].is_undifferentiated(), "{}", built[0]);
    built[0].to_string()
}

#[track_caller]
fn under_both(examples: &[(Person, &str)]) {
    for (person, expected) in examples {
        assert_eq!(alone(person, &Policy::jsc()), *expected);
        assert_eq!(alone(person, &Policy::lc()), *expected);
    }
}

#[test]
#[rustfmt::skip]
fn titles_are_added_without_need() {
    under_both(&[
        (named("Anne", TitleOfRoyalty, "Queen of Great Britain"), "Anne, Queen of Great Britain"),
        (named("Carlos", TitleOfRoyalty, "Prince of Asturias"), "Carlos, Prince of Asturias"),
        (named("Gustav I Vasa", TitleOfRoyalty, "King of Sweden"), "Gustav I Vasa, King of Sweden"),
        (named("Isabella, of Parma", TitleOfRoyalty, "consort of Joseph II, Holy Roman Emperor"), "Isabella, of Parma, consort of Joseph II, Holy Roman Emperor"),
        (named("Borselen, Frank van", TitleOfNobility, "graaf van Oostervant"), "Borselen, Frank van, graaf van Oostervant"),
        (named("Anglès, Jules-Jean-Baptiste", TitleOfNobility, "comte"), "Anglès, Jules-Jean-Baptiste, comte"),
        (named("Pius XII", TitleOfReligiousRank, "Pope"), "Pius XII, Pope"),
        (named("Hippolytus", TitleOfReligiousRank, "Antipope"), "Hippolytus, Antipope"),
        (named("Dositheos", TitleOfReligiousRank, "Patriarch of Jerusalem"), "Dositheos, Patriarch of Jerusalem"),
        // LC's response spells him both ways.
        (named("Desitheos", TitleOfReligiousRank, "Patriarch of Jerusalem"), "Desitheos, Patriarch of Jerusalem"),
        (named("Ruricius I", TitleOfReligiousRank, "Bishop of Limoges"), "Ruricius I, Bishop of Limoges"),
    ]);
}

#[test]
#[rustfmt::skip]
fn saint_follows_the_titles_but_not_for_popes_and_sovereigns() {
    let seldom = |name, title| saint(named(name, TitleOfReligiousRank, title)).with_fact(ReligiousTitleAppearsWithName, false);
    under_both(&[
        (saint(named("Arundel, Philip Howard", TitleOfNobility, "Earl of")), "Arundel, Philip Howard, Earl of, Saint"),
        (saint(named("Alexander", TitleOfReligiousRank, "Bishop of Alexandria")), "Alexander, Bishop of Alexandria, Saint"),
        (seldom("Augustine, of Canterbury", "Archbishop"), "Augustine, of Canterbury, Saint"),
        (seldom("Augustine, of Hippo", "Bishop"), "Augustine, of Hippo, Saint"),
        (seldom("Teresa, of Avila", "madre"), "Teresa, of Avila, Saint"),
        // Not "Boniface, IV, Pope, Saint", and not "Vladimir, King of Dalmatia, Saint".
        (saint(named("Boniface, IV", TitleOfReligiousRank, "Pope")), "Boniface, IV, Pope"),
        (saint(named("Vladimir", TitleOfRoyalty, "King of Dalmatia")), "Vladimir, King of Dalmatia"),
    ]);
}

#[test]
#[rustfmt::skip]
fn judgements_decide_what_a_program_cannot() {
    under_both(&[
        (named("Byron, George", TitleOfNobility, "Baron").with_fact(NobleTitleAppearsWithName, false), "Byron, George"),
        (named("Tutu, Desmond", TitleOfReligiousRank, "Archbishop").with_fact(GivenNameFirst, false), "Tutu, Desmond"),
        (named("Pius X", TitleOfReligiousRank, "Pope").with_fact(ReligiousTitleAppearsWithName, false), "Pius X, Pope"),
        (saint(named("Louis IX", TitleOfRoyalty, "roi de France")).with_fact(PopeOrSovereign, true), "Louis IX, roi de France"),
        (saint(named("Henry II", TitleOfRoyalty, "Holy Roman Emperor")), "Henry II, Holy Roman Emperor"),
        (saint(named("Olga", TitleOfRoyalty, "daughter of the King of Rus")), "Olga, daughter of the King of Rus, Saint"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_fuller_form_comes_before_every_title() {
    for (person, expected) in [
        (named("Puymaigre, Th. de.", FullerForm, "Théodore").with(TitleOfNobility, "comte"), "Puymaigre, Th. de. (Théodore), comte"),
        (named("M. Alicia", FullerForm, "Mary Alicia").with(TitleOfReligiousRank, "Sister, S.C.N."), "M. Alicia (Mary Alicia), Sister, S.C.N."),
        (saint(named("Manyanet, José", FullerForm, "Manyanet i Vives")), "Manyanet, José (Manyanet i Vives), Saint"),
        (fictitious(named("Caulfield, Holden", FullerForm, "Holden Morrisey")), "Caulfield, Holden (Holden Morrisey) (Fictitious character)"),
    ] {
        assert_eq!(alone(&person, &Policy::jsc().always(Addition::FullerForm)), expected);
    }
}

#[test]
#[rustfmt::skip]
fn a_name_that_does_not_convey_a_person_always_gets_an_addition() {
    under_both(&[
        (phrase("Stone Mountain", Profession, "Writer"), "Stone Mountain (Writer)"),
        (phrase("Big Hand", Profession, "musician"), "Big Hand (Musician)"),
        (phrase("PSK-13", Profession, "Rapper"), "PSK-13 (Rapper)"),
        (phrase("G-8", FictitiousDesignation, "Fictitious character"), "G-8 (Fictitious character)"),
        (phrase("Battleship", NonHumanDesignation, "Race horse"), "Battleship (Race horse)"),
        (phrase("Splash", NonHumanDesignation, "Dog"), "Splash (Dog)"),
        (phrase("Lauder Lass", NonHumanDesignation, "Horse"), "Lauder Lass (Horse)"),
        // Not "Wolverine (Soldier)", and not "Rin-Tin-Tin (Actor)".
        (fictitious(phrase("Wolverine", Profession, "Soldier")), "Wolverine (Fictitious character)"),
        (phrase("Rin-Tin-Tin", Profession, "Actor").with(NonHumanDesignation, "Dog"), "Rin-Tin-Tin (Dog)"),
    ]);
    let bare = Person::new("Stone Mountain").with_fact(NameConveysPerson, false);
    let built = build(&[bare, phrase("Big Hand", Profession, "Musician")], &Policy::jsc());
    assert!(built[0].lacks_addition() && !built[1].lacks_addition());
}

#[test]
#[rustfmt::skip]
fn spirit_is_always_last() {
    let spirit = |person: Person| person.with_fact(Spirit, true);
    under_both(&[
        (spirit(Person::new("Garland, Judy")), "Garland, Judy (Spirit)"),
        (spirit(Person::new("Messenger Number One from the Secret Love Star")), "Messenger Number One from the Secret Love Star (Spirit)"),
    ]);
    for (person, expected) in [
        (named("Blount, Harry", DateOfBirth, "1880").with(DateOfDeath, "1913"), "Blount, Harry, 1880-1913 (Spirit)"),
        (named("Elijah", ScripturalDesignation, "Biblical prophet"), "Elijah (Biblical prophet) (Spirit)"),
        // Not "Fluffy (Spirit) (Dog)".
        (named("Fluffy", NonHumanDesignation, "Dog"), "Fluffy (Dog) (Spirit)"),
    ] {
        assert_eq!(alone(&spirit(person), &Policy::jsc().always(Addition::Dates)), expected);
    }
}

#[test]
#[rustfmt::skip]
fn the_jsc_always_adds_a_designation_and_lc_only_at_need() {
    let (fiction, bible) = ("Fictitious character", "Biblical figure");
    for (person, element, term, bare) in [
        (Person::new("Adam"), ScripturalDesignation, bible, "Adam"),
        (Person::new("Holmes, Sherlock"), FictitiousDesignation, fiction, "Holmes, Sherlock"),
        (Person::new("Aeneas"), FictitiousDesignation, "Legendary character", "Aeneas"),
        (Person::new("Henrietta"), NonHumanDesignation, "Cat", "Henrietta"),
        (Person::new("Lennox, Bill"), FictitiousDesignation, fiction, "Lennox, Bill"),
        (named("Mary Theresa", TitleOfReligiousRank, "Sister"), FictitiousDesignation, fiction, "Mary Theresa, Sister"),
        (Person::new("Obama, Bo"), NonHumanDesignation, "Portuguese water dog", "Obama, Bo"),
        (Person::new("Kent, Clark"), FictitiousDesignation, fiction, "Kent, Clark"),
        (Person::new("Wonder Woman"), FictitiousDesignation, fiction, "Wonder Woman"),
        (Person::new("Mr. Ed"), FictitiousDesignation, fiction, "Mr. Ed"),
        (Person::new("Frosty, the Snowman"), FictitiousDesignation, fiction, "Frosty, the Snowman"),
        (named("Lear", TitleOfRoyalty, "King of England"), FictitiousDesignation, fiction, "Lear, King of England"),
        (named("Joan", TitleOfReligiousRank, "Pope"), FictitiousDesignation, fiction, "Joan, Pope"),
        (saint(Person::new("Leibowitz, Isaac Edward")), FictitiousDesignation, fiction, "Leibowitz, Isaac Edward, Saint"),
        (Person::new("Jesus Christ"), ScripturalDesignation, bible, "Jesus Christ"),
        (saint(Person::new("Mary, Blessed Virgin")), ScripturalDesignation, bible, "Mary, Blessed Virgin, Saint"),
        (saint(Person::new("John, the Baptist")), ScripturalDesignation, bible, "John, the Baptist, Saint"),
        (named("Solomon", TitleOfRoyalty, "King of Israel"), ScripturalDesignation, bible, "Solomon, King of Israel"),
    ] {
        let (designated, full) = (person.clone().with(element, term), format!("{bare} ({term})"));
        assert_eq!(alone(&designated, &Policy::jsc()), full);
        assert_eq!(alone(&designated, &Policy::lc()), bare);
        assert_eq!(alone(&designated, &Policy::lc().always(Addition::Designation)), full);
        assert_eq!(beside(&designated, person, &Policy::lc()), full);
    }
    let herod = named("Herod Agrippa I", TitleOfRoyalty, "King of Judea").with(ScripturalDesignation, bible);
    let herod = herod.with(DateOfBirth, "-0009").with(DateOfDeath, "0044");
    assert_eq!(alone(&herod, &Policy::lc().always(Addition::Dates)), "Herod Agrippa I, King of Judea, 10 B.C.-44 A.D.");
}

#[test]
#[rustfmt::skip]
fn each_designation_has_its_own_parentheses() {
    for (element, terms) in [
        (ScripturalDesignation, &["Angel", "Biblical figure", "Demon", "Talmudic figure"][..]),
        (FictitiousDesignation, &["Greek deity", "Mythical animal", "Vampire"]),
        (NonHumanDesignation, &["Chimpanzee", "Portuguese water dog", "Whale"]),
    ] {
        for term in terms {
            assert_eq!(alone(&named("Ari", element, term), &Policy::jsc()), format!("Ari ({term})"));
        }
    }
    let both = named("Lilith", FictitiousDesignation, "Vampire").with(ScripturalDesignation, "Demon");
    assert_eq!(alone(&both, &Policy::jsc()), "Lilith (Demon) (Vampire)");
}

#[test]
#[rustfmt::skip]
fn rank_and_other_designations_wait_for_a_namesake() {
    for (name, element, value, expected) in [
        ("Wood, John", TermOfRank, "Captain", "Wood, John, Captain"),
        ("Wood, John", TermOfRank, "Reverend", "Wood, John, Reverend"),
        ("Nichols, Chris", OtherDesignation, "Of the North Oxford Association", "Nichols, Chris (Of the North Oxford Association)"),
        ("Lang, John", OtherDesignation, "Brother of Andrew Lang", "Lang, John (Brother of Andrew Lang)"),
        ("Budd, Henry", OtherDesignation, "Cree Indian", "Budd, Henry (Cree Indian)"),
        ("Yaśodharā", OtherDesignation, "Wife of Gautama Buddha", "Yaśodharā (Wife of Gautama Buddha)"),
        ("Independent burgess", OtherDesignation, "of Nottingham", "Independent burgess (of Nottingham)"),
        ("Brown, Mary", OtherDesignation, "Ship captain's wife", "Brown, Mary (Ship captain's wife)"),
    ] {
        let person = named(name, element, value);
        assert_eq!(alone(&person, &Policy::jsc()), name);
        assert_eq!(beside(&person, Person::new(name), &Policy::jsc()), expected);
    }
    let with_rank = Policy::jsc().always(Addition::TermOfRank);
    let knight = named("Appleby, Robert", TermOfRank, "Sir");
    assert_eq!(alone(&knight, &with_rank), "Appleby, Robert, Sir");
    assert_eq!(alone(&knight.with_fact(RankAppearsWithName, false), &with_rank), "Appleby, Robert");
    for address in ["Mr.", "Mrs."] {
        assert_eq!(alone(&named("Appleby, R.", TermOfRank, address), &with_rank), "Appleby, R.");
    }
}
