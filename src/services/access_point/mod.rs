//! Authorized access points for persons, built from their separate elements as RDA 9.19.1 says.
//!
//! ```
//! use kindred::access_point::{Element, Person, Policy, build};
//!
//! let persons = [
//!     Person::new("Wood, John").with(Element::DateOfBirth, "1728-02-25"),
//!     Person::new("Wood, John").with(Element::TermOfRank, "Captain"),
//!     Person::new("Wood, John"),
//! ];
//! let built = build(&persons, &Policy::jsc());
//! assert_eq!(built[0].as_str(), "Wood, John, 1728-");
//! assert_eq!(built[1].as_str(), "Wood, John, Captain");
//! assert_eq!(built[2].as_str(), "Wood, John");
//! ```

mod columns;
mod dates;
mod differentiate;
mod heading;
mod name;
pub(crate) mod output;
mod person;
mod policy;
mod profession;
mod rdf;
mod table;

pub use differentiate::{AccessPoint, build};
pub use person::{Element, Fact, Person};
pub use policy::{Addition, Policy};
pub use rdf::read_rdf;
pub use table::{Table, TableError};
