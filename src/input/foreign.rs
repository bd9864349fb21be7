//! Formats that people try and Kindred does not read. Each is refused once, by name.

use super::head::{Head, Root};
pub(super) use super::verdict::Verdict;

pub(super) const OTHER_WORKBOOK: &str =
    "this is an office document that Kindred does not read; save the sheet as xlsx or CSV";

/// Why the document is refused, if its start shows that it is in no format of Kindred's.
pub(super) fn refusal(head: &Head) -> Option<String> {
    if head.bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Some(OTHER_WORKBOOK.into());
    }
    let (name, advice) = match &head.root {
        Some(root) if is_rdf(root, head) => return None,
        Some(root) => match xml(root) {
            Some(known) => known,
            None => {
                return Some(format!(
                    "this is XML of a kind that Kindred does not read: its root is <{:.80}>, and it is not RDF/XML, MARCXML or EAC-CPF",
                    root.name
                ));
            }
        },
        None if head.is_plain_json() => json(head)?,
        None => other(head)?,
    };
    let separator = if advice.is_empty() { "" } else { "; " };
    Some(format!("this is {name}, which Kindred does not read{separator}{advice}"))
}

/// What a format is called, and what to do instead.
type Named = (&'static str, &'static str);

const ORCID: Named = ("an ORCID record", "ask ORCID for Turtle or JSON-LD");
const RESULTS: Named = ("a table of SPARQL results", "use a CONSTRUCT query");

/// RDF/XML may do without `rdf:RDF`, and start with a class.
fn is_rdf(root: &Root, head: &Head) -> bool {
    root.name == "RDF"
        || xml(root).is_none()
            && (root.namespace.ends_with(['/', '#']) && root.name.starts_with(char::is_uppercase)
                || [":about", ":resource", ":nodeID"].iter().any(|name| head.text().contains(name)))
}

fn xml(root: &Root) -> Option<Named> {
    Some(match root.name.as_str() {
        name if name.eq_ignore_ascii_case("html") => {
            ("an HTML page", "download the data itself, not the page about it")
        }
        _ if root.namespace.contains("orcid.org/ns/") => ORCID,
        "sparql" => RESULTS,
        "ead" => ("an EAD finding aid", "export the authority records as EAC-CPF"),
        "mads" | "madsCollection" => ("MADS in XML", "use MADS/RDF or MARCXML"),
        "mods" | "modsCollection" => ("MODS", ""),
        "TEI" | "teiCorpus" => ("TEI", ""),
        "VIAFCluster" => ("a VIAF cluster in XML", "ask VIAF for RDF"),
        "OAI-PMH" => ("an OAI-PMH response that is not MARCXML or EAC-CPF", ""),
        "schema" => ("an XML schema", ""),
        _ => return None,
    })
}

fn json(head: &Head) -> Option<Named> {
    let has = |key| head.has_key(key);
    if has("orcid-identifier") {
        Some(ORCID)
    } else if has("head") && (has("results") || has("boolean")) {
        Some(RESULTS)
    } else if has("statements") && has("labels") {
        Some(("a reply of the Wikibase REST API", "use Special:EntityData or wbgetentities"))
    } else {
        None
    }
}

fn other(head: &Head) -> Option<Named> {
    let first_line = head.text().lines().next().unwrap_or_default();
    Some(match head.bytes {
        [b'%', b'P', b'D', b'F', ..] => ("a PDF file", ""),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7z archive", "unpack it, and name the folder"),
        [b'R', b'a', b'r', b'!', ..] => ("a RAR archive", "unpack it, and name the folder"),
        bytes
            if bytes.get(257..263).is_some_and(|magic| matches!(magic, b"ustar\0" | b"ustar ")) =>
        {
            ("a tar archive", "unpack it, and name the folder")
        }
        _ if first_line.trim_end() == "0 HEAD" => ("GEDCOM", ""),
        _ if head.is_rors_csv() => ("ROR's CSV", "use the JSON file beside it"),
        _ => return None,
    })
}
