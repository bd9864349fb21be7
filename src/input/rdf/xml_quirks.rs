//! Faults that well-known publishers leave in their RDF/XML, and whose meaning is plain.

use quick_xml::events::BytesStart;
use quick_xml::events::attributes::Attribute;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Old documents write these without `rdf:`. Leaving one out would change the statements.
const SYNTAX_ATTRIBUTES: [&[u8]; 7] =
    [b"about", b"ID", b"nodeID", b"resource", b"parseType", b"datatype", b"type"];
/// A document gets no more warnings than this.
const MAX_WARNINGS: usize = 20;

/// Each warning, with the line that first called for it.
pub(super) type Warnings = Rc<RefCell<BTreeMap<String, usize>>>;

pub(super) struct Quirks {
    warnings: Warnings,
    /// The depth of the element whose content is an XML literal, and stays as it is.
    literal_depth: Option<usize>,
}

enum Fault {
    /// Wikidata's blank nodes are hashes, which may start with a digit.
    NodeId,
    /// The Library of Congress leaves attributes such as `lclang` in.
    NoNamespace,
}

fn fault(attribute: &Attribute) -> Option<Fault> {
    let name = attribute.key.as_ref();
    if name.ends_with(b":nodeID") {
        let first = attribute.value.first()?;
        return (first.is_ascii_digit() || b"-.".contains(first)).then_some(Fault::NodeId);
    }
    let is_sound =
        name.contains(&b':') || name.starts_with(b"xml") || SYNTAX_ATTRIBUTES.contains(&name);
    (!is_sound).then_some(Fault::NoNamespace)
}

impl Quirks {
    pub fn new(warnings: Warnings) -> Self {
        Self { warnings, literal_depth: None }
    }

    /// The tag's content put right, if it needs that.
    pub fn mend(&mut self, tag: &BytesStart, depth: usize, line: usize) -> Option<Vec<u8>> {
        if self.literal_depth.is_some_and(|literal_depth| depth > literal_depth) {
            return None;
        }
        self.literal_depth = None;
        let mut has_fault = false;
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.ok()?;
            has_fault |= fault(&attribute).is_some();
            if attribute.key.as_ref().ends_with(b":parseType")
                && !matches!(&*attribute.value, b"Resource" | b"Collection")
            {
                self.literal_depth = Some(depth);
            }
        }
        has_fault.then(|| self.rewrite(tag, line))
    }

    fn rewrite(&self, tag: &BytesStart, line: usize) -> Vec<u8> {
        let mut mended = tag.name().as_ref().to_vec();
        for attribute in tag.attributes().with_checks(false).flatten() {
            let name = attribute.key.as_ref();
            let prefix: &[u8] = match fault(&attribute) {
                None => b"",
                Some(Fault::NodeId) => {
                    self.warn("an rdf:nodeID is not an XML name; read all the same".into(), line);
                    b"_."
                }
                Some(Fault::NoNamespace) => {
                    let name = String::from_utf8_lossy(name);
                    self.warn(format!("the attribute {name} has no namespace; ignored"), line);
                    continue;
                }
            };
            let quote: &[u8] = if attribute.value.contains(&b'"') { b"'" } else { b"\"" };
            mended.extend([b" ", name, b"=", quote, prefix, &attribute.value, quote].concat());
        }
        mended
    }

    fn warn(&self, warning: String, line: usize) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < MAX_WARNINGS {
            warnings.entry(warning).or_insert(line);
        }
    }
}
