//! Every public item of the released library, used as its type allows. This stops compiling when one
//! goes away or changes.

use kindred::access_point::{
    AccessPoint, Addition, Element, Fact, Person, Policy, Table, TableError, build, read_rdf,
};
use kindred::oxrdf::{NamedNode, NamedNodeRef, Quad, Term, Triple};
use kindred::{
    Answer, Closure, Error, ErrorKind, LoadOptions, MeteredAllocator, Part, RdfFormat, ReadOptions,
    Result, Source, Store,
};
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::UnwindSafe;

type Notices = fn(String);
type Read = fn(Vec<Source>, &ReadOptions, &mut (dyn FnMut(String) + Send)) -> Result<Vec<Person>>;

fn shared<T: Clone + Send + Sync + 'static>() {}
fn plain<T: Clone + Debug + Send + Sync + UnwindSafe>() {}
fn value<T: Clone + Debug + Eq + Send + Sync>() {}
fn key<T: Copy + Debug + Eq + Hash>() {}
fn ordered<T: Ord>() {}
fn error<T: std::error::Error + Send + Sync>() {}
fn shown<T: Display>() {}
fn sent<T: Send>() {}
fn allocator(_: impl std::alloc::GlobalAlloc) {}

#[test]
fn the_store_and_the_closure() {
    let _: fn() -> std::process::ExitCode = kindred::cli::run;
    let _: fn(Vec<Source>, &LoadOptions, Notices) -> Result<Store> = Store::in_memory;
    let _: fn(String, Vec<Source>, &LoadOptions, Notices) -> Result<Store> = Store::load;
    let _: fn(String, Notices) -> Result<Store> = Store::open;
    let _: fn(&Store, String) -> Result<()> = Store::backup;
    let _: fn(&Store, &str) -> Result<Answer> = Store::query;
    let _: fn(&Store, &str) -> Result<()> = Store::update;
    let _: fn(&Store, Part, RdfFormat, Vec<u8>) -> Result<()> = Store::export;
    let _: fn(String) -> Source = Source::path;
    let _: fn(String, std::io::Empty) -> Source = Source::reader;
    let _: fn() -> Vec<Source> = Source::sample;
    let _: [fn() -> Closure; 2] = [Closure::new, Closure::default];
    let _: fn(&mut Closure, Quad) = Closure::insert;
    let _: fn(&Closure) -> Result<Vec<Triple>> = Closure::inferred;
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(std::io::Error) -> Error = Error::from;
    let _: fn(Error) -> std::io::Error = std::io::Error::from;
    let _ = |answer: Answer| match answer {
        Answer::Boolean(answer) => usize::from(answer),
        Answer::Rows(rows) => Vec::<BTreeMap<String, Term>>::len(&rows),
        Answer::Graph(triples) => Vec::<Triple>::len(&triples),
    };
    let _ = [Part::All, Part::Stated, Part::Inferred];
    {
        use ErrorKind::*;
        let _ = [Input, Usage, Limit, Timeout, Forbidden, NotFound, Invalid, Closed, Io];
    }
    shared::<Store>();
    sent::<(Source, Closure)>();
    shared::<(LoadOptions, ReadOptions)>();
    plain::<Error>();
    error::<Error>();
    value::<(Answer, Part, ErrorKind)>();
    allocator(MeteredAllocator);

    let mut options = LoadOptions::default();
    options.graph = None::<NamedNode>;
    options.read.base = None::<NamedNode>;
    options.read.lenient = true;
    assert!(format!("{options:?}").contains("lenient: true"));
    assert_eq!(Part::default(), Part::All);
    assert_eq!(kindred::NAMESPACE, "https://w3id.org/kindred/terms/");
    let graphs: [NamedNodeRef<'static>; 2] = [kindred::INFERRED_GRAPH, kindred::VOCABULARY_GRAPH];
    assert_eq!(graphs, ["urn:kindred:inferred", "urn:kindred:vocabulary"]);
}

#[test]
fn access_points() {
    let _: fn(&[Person], &Policy) -> Vec<AccessPoint> = build;
    let _: Read = read_rdf;
    let _: fn(&str) -> Person = Person::new;
    let _: fn(Person, Element, &str) -> Person = Person::with;
    let _: fn(Person, Fact, bool) -> Person = Person::with_fact;
    let _: fn(Person, &str) -> Person = Person::with_id;
    let _: fn(&Person) -> Option<&str> = Person::id;
    let _: fn(&Person) -> &str = Person::name;
    let _: [fn() -> Policy; 3] = [Policy::jsc, Policy::lc, Policy::default];
    let _: fn(Policy, Addition) -> Policy = Policy::always;
    let _: fn(&[u8], Option<&str>) -> Result<Table, TableError> = Table::parse;
    let _: fn(&Table) -> &[Person] = Table::persons;
    let _: fn(&Table) -> &[String] = Table::notices;
    let _: fn(&AccessPoint) -> &str = AccessPoint::as_str;
    let _: [fn(&AccessPoint) -> bool; 2] =
        [AccessPoint::is_undifferentiated, AccessPoint::lacks_addition];
    let _ = [
        Element::FullerForm,
        Element::TitleOfRoyalty,
        Element::TitleOfNobility,
        Element::TitleOfReligiousRank,
        Element::TermOfRank,
        Element::DateOfBirth,
        Element::DateOfDeath,
        Element::PeriodOfActivity,
        Element::Profession,
        Element::ScripturalDesignation,
        Element::FictitiousDesignation,
        Element::NonHumanDesignation,
        Element::OtherDesignation,
    ];
    let _ = [
        Fact::Saint,
        Fact::Spirit,
        Fact::NameConveysPerson,
        Fact::GivenNameFirst,
        Fact::NobleTitleAppearsWithName,
        Fact::ReligiousTitleAppearsWithName,
        Fact::RankAppearsWithName,
        Fact::PopeOrSovereign,
    ];
    let _ = [
        Addition::Designation,
        Addition::Dates,
        Addition::FullerForm,
        Addition::PeriodOfActivity,
        Addition::Profession,
        Addition::TermOfRank,
    ];
    key::<(Element, Fact, Addition)>();
    ordered::<(Element, Fact)>();
    value::<(Person, AccessPoint)>();
    plain::<(Policy, Table, TableError)>();
    error::<TableError>();
    shown::<AccessPoint>();

    let wood = Person::new("Wood, John").with(Element::DateOfBirth, "1728-02-25");
    let policy = Policy::jsc().always(Addition::Dates);
    assert_eq!(build(&[wood], &policy)[0].to_string(), "Wood, John, 1728-");
}
