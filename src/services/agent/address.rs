//! The addresses that authorities give an agent, each of which sources spell in several ways.

use super::Node;

pub(crate) struct Authority {
    /// As in `(DLC)n79021164`.
    pub code: &'static str,
    pub name: &'static str,
    /// What may stand between the scheme and the number.
    starts: &'static [&'static str],
    /// What may follow the number, the longest first.
    ends: &'static [&'static str],
}

/// In the order in which their IRIs are preferred for an agent.
static AUTHORITIES: [Authority; 11] = [
    Authority {
        code: "DLC",
        name: "LC",
        starts: &["id.loc.gov/rwo/agents/", "id.loc.gov/authorities/names/", "lccn.loc.gov/"],
        ends: &[""],
    },
    Authority { code: "DE-588", name: "GND", starts: &["d-nb.info/gnd/"], ends: &[""] },
    Authority {
        code: "bnf",
        name: "BnF",
        starts: &["data.bnf.fr/ark:/12148/cb", "catalogue.bnf.fr/ark:/12148/cb"],
        ends: &["#foaf:Organization", "#foaf:Person", "#about", ""],
    },
    Authority {
        code: "idref",
        name: "IdRef",
        starts: &["www.idref.fr/", "idref.fr/"],
        ends: &["/id", ""],
    },
    Authority {
        code: "ulan",
        name: "ULAN",
        starts: &["vocab.getty.edu/ulan/", "vocab.getty.edu/page/ulan/"],
        ends: &["-agent", ""],
    },
    Authority { code: "ror", name: "ROR", starts: &["ror.org/"], ends: &[""] },
    Authority {
        code: "wikidata",
        name: "Wikidata",
        starts: &["www.wikidata.org/entity/", "wikidata.org/entity/", "www.wikidata.org/wiki/"],
        ends: &[""],
    },
    Authority {
        code: "snac",
        name: "SNAC",
        starts: &["n2t.net/ark:/99166/", "snaccooperative.org/ark:/99166/"],
        ends: &[""],
    },
    Authority { code: "orcid", name: "ORCID", starts: &["orcid.org/"], ends: &["/", ""] },
    Authority {
        code: "viaf",
        name: "VIAF",
        starts: &["viaf.org/viaf/", "www.viaf.org/viaf/", "viaf.org/en/viaf/"],
        ends: &["/", ""],
    },
    Authority {
        code: "isni",
        name: "ISNI",
        starts: &["isni.org/isni/", "www.isni.org/isni/", "isni.org/", "www.isni.org/"],
        ends: &["/", ""],
    },
];

const SCHEMES: [&str; 2] = ["http://", "https://"];

/// What an address may have between the four groups of an ISNI.
const ISNI_BLANKS: [&str; 2] = ["%20", "+"];

/// An authority and one of its numbers.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Address {
    /// The authority's place in the order of preference.
    pub rank: usize,
    pub number: String,
}

impl Address {
    pub fn parse(iri: &str) -> Option<Self> {
        let rest = SCHEMES.iter().find_map(|scheme| iri.strip_prefix(scheme))?;
        AUTHORITIES.iter().enumerate().find_map(|(rank, authority)| {
            let tail = authority.starts.iter().find_map(|start| rest.strip_prefix(start))?;
            let written = authority.ends.iter().find_map(|end| tail.strip_suffix(end))?;
            let mut address = Self { rank, number: written.to_owned() };
            if authority.code == "isni" && written.contains(['%', '+']) {
                address.number = written.replace("%20", "").replace('+', "");
                address.in_groups().find(|spelling| spelling == iri)?;
            }
            let mut bytes = address.number.bytes();
            let is_number = bytes.clone().any(|byte| byte.is_ascii_digit())
                && bytes.all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
            is_number.then_some(address)
        })
    }

    pub fn of(node: Node) -> Option<Self> {
        match node {
            Node::NamedNode(iri) => Self::parse(iri.as_str()),
            Node::BlankNode(_) => None,
        }
    }

    pub fn authority(&self) -> &'static Authority {
        &AUTHORITIES[self.rank]
    }

    /// The name that people know an authority by, from its code.
    pub(super) fn name_of(code: &str) -> Option<&'static str> {
        let code = if code == "DE-101" { "DE-588" } else { code };
        AUTHORITIES.iter().find(|authority| authority.code == code).map(|authority| authority.name)
    }

    /// `(viaf)27063124`.
    pub fn identifier(&self) -> String {
        format!("({}){}", self.authority().code, self.number)
    }

    /// `VIAF 27063124`.
    pub fn in_words(&self) -> String {
        format!("{} {}", self.authority().name, self.number)
    }

    /// Calls `each` with every IRI that [`Self::parse`] reads as this address.
    pub(super) fn each_spelling(&self, mut each: impl FnMut(&str)) {
        let Authority { starts, ends, code, .. } = self.authority();
        let mut iri = String::with_capacity(80);
        for scheme in SCHEMES {
            for start in *starts {
                for end in *ends {
                    iri.clear();
                    iri.extend([scheme, start, &self.number, end]);
                    each(&iri);
                }
            }
        }
        if *code == "isni" {
            self.in_groups().for_each(|iri| each(&iri));
        }
    }

    fn in_groups(&self) -> impl Iterator<Item = String> {
        let groups = self.number.as_bytes().chunks(4).map(String::from_utf8_lossy);
        let groups = Vec::from_iter(groups);
        let numbers = ISNI_BLANKS.map(|blank| groups.join(blank));
        numbers
            .into_iter()
            .flat_map(|number| SCHEMES.map(|scheme| format!("{scheme}isni.org/isni/{number}")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_reads_back_as_its_address() {
        for rank in 0..AUTHORITIES.len() {
            let address = Address { rank, number: "000000012125107X".to_owned() };
            address.each_spelling(|iri| {
                assert!(Address::parse(iri).as_ref() == Some(&address), "{iri}");
            });
        }
        for iri in ["http://viaf.org/viaf/", "http://viaf.org/viaf/data", "http://isni.org/é+1"] {
            assert!(Address::parse(iri).is_none(), "{iri}");
        }
    }
}
