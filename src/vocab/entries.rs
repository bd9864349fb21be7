//! From the entries of a source file to terms: names resolved, each pair unfolded.

use super::model::{Designator, Kind, Metadata, Place, Problems, Term, Translation, Wording};
use super::names::{LANGUAGE_RULE, LOCAL_NAME_RULE, is_language_tag, is_local_name};
use super::ns;
use super::source::{Entry, Reciprocal, SourceFile, SourceText, Texts, WordingEntry, texts};
use oxrdf::NamedNode;

const DESCRIPTION_KEYS: &[&str] = &["label", "definition", "set", "section"];
const END_KEYS: &[&str] = &["subject", "object", "sub_property_of"];
const SIDE_KEYS: &[&str] = &["sentence", "listed_under", "older_labels"];
const PAIR_KEYS: &[&str] = &["reciprocal", "names_of", "one_way", "same_kind", "advisory_ends"];

pub(super) struct EntryReader<'a> {
    metadata: &'a Metadata,
    pub terms: Vec<Term>,
    /// The positions in `terms` of the reciprocals that were written inside their pair.
    pub mirrored: Vec<usize>,
    pub translations: Vec<Translation>,
    pub problems: Problems,
}

impl<'a> EntryReader<'a> {
    pub fn new(metadata: &'a Metadata) -> Self {
        Self {
            metadata,
            terms: Vec::new(),
            mirrored: Vec::new(),
            translations: Vec::new(),
            problems: Problems::default(),
        }
    }

    pub fn read_terms(&mut self, source: &SourceText, file: &SourceFile) {
        for entry in &file.class {
            self.allow(source, entry, "[[class]]", &[DESCRIPTION_KEYS, &["sub_class_of"]]);
            let term = self.term(source, entry, Kind::Class, false);
            self.terms.push(term);
        }
        for (entries, table, reused) in
            [(&file.property, "[[property]]", false), (&file.reuse, "[[reuse]]", true)]
        {
            for entry in entries {
                let ends = if reused { &END_KEYS[..2] } else { END_KEYS };
                let may_be_symmetric = !reused && entry.kind == Some(Kind::Object);
                let own: &[&str] =
                    if may_be_symmetric { &["kind", "symmetric"] } else { &["kind"] };
                self.allow(source, entry, table, &[DESCRIPTION_KEYS, ends, own]);
                let term = self.term(source, entry, entry.kind.unwrap_or(Kind::Object), reused);
                if entry.kind.is_none() {
                    self.lacks(&term, "kind (object, datatype or annotation)");
                }
                self.terms.push(term);
            }
        }
        for entry in &file.designator {
            self.read_pair(source, entry);
        }
    }

    pub fn read_annotations(&mut self, source: &SourceText, file: &SourceFile) {
        for entry in &file.annotate {
            self.allow(source, entry, "[[annotate]]", &[]);
            let place = source.place(entry.term.span().start);
            let iri = self.resolve(entry.term.get_ref(), &place);
            let see_also = self.resolve_all(&entry.see_also, &place);
            let Some(term) = self.terms.iter_mut().find(|term| term.iri == iri) else {
                self.problems
                    .add(&place, format!("these sources define no term {iri} to annotate"));
                continue;
            };
            term.frad.extend_from_slice(texts(&entry.frad));
            term.see_also.extend(see_also);
            let notes: Vec<_> = term.note.iter().chain(&entry.note).map(String::as_str).collect();
            term.note = (!notes.is_empty()).then(|| notes.join(" "));
        }
    }

    /// Several tables in one language add up.
    pub fn read_translations(&mut self, source: &SourceText, file: &SourceFile) {
        for entry in &file.translation {
            let language = entry.language.get_ref().to_ascii_lowercase();
            let place = source.place(entry.language.span().start);
            if !is_language_tag(&language) {
                self.problems.add(&place, format!("\"{language}\" {LANGUAGE_RULE}"));
            }
            let known = self.translations.iter().position(|known| known.language == language);
            let mut translation = match known {
                Some(position) => self.translations.remove(position),
                None => Translation { language, notes: Vec::new(), terms: Default::default() },
            };
            translation.notes.extend(entry.note.clone());
            for (name, wording) in &entry.terms {
                let place = source.place(name.span().start);
                let iri = self.resolve(name.get_ref(), &place);
                if let Some(first) = translation.terms.insert(iri, read_wording(wording, &place)) {
                    let cause = format!("{name} is already translated at {}", first.place);
                    self.problems.add(&place, cause);
                }
            }
            self.translations.push(translation);
        }
    }

    fn read_pair(&mut self, source: &SourceText, entry: &Entry) {
        self.allow(
            source,
            entry,
            "[[designator]]",
            &[DESCRIPTION_KEYS, END_KEYS, SIDE_KEYS, PAIR_KEYS],
        );
        let mut first = self.term(source, entry, Kind::Object, false);
        if first.subject.is_empty() || first.object.is_empty() {
            self.lacks(&first, "subject or no object: name the classes at both ends");
        }
        let reciprocal = match &entry.reciprocal {
            Some(Reciprocal::Named(name)) => name,
            Some(Reciprocal::Inline(second)) => second.term.get_ref(),
            None => {
                let name = &first.name;
                let fix = format!(
                    "reciprocal: add a [designator.reciprocal] table, or reciprocal = \"{name}\" if it is symmetric"
                );
                return self.lacks(&first, &fix);
            }
        };
        let reciprocal = self.resolve(reciprocal, &first.place);
        first.designator = Some(self.designator(&first, entry, entry, reciprocal));
        self.terms.push(first.clone());

        let Some(Reciprocal::Inline(second_entry)) = &entry.reciprocal else { return };
        let keys = [&["label", "definition", "section"], END_KEYS, SIDE_KEYS];
        self.allow(source, second_entry, "[designator.reciprocal]", &keys);
        let mut second = self.term(source, second_entry, Kind::Object, false);
        second.designator = Some(self.designator(&second, second_entry, entry, first.iri));
        second.set = first.set;
        if second_entry.section.is_none() {
            second.sections = first.sections;
        }
        if second_entry.subject.is_none() {
            second.subject = first.object;
        }
        if second_entry.object.is_none() {
            second.object = first.subject;
        }
        self.mirrored.push(self.terms.len());
        self.terms.push(second);
    }

    fn designator(
        &mut self,
        term: &Term,
        side: &Entry,
        pair: &Entry,
        reciprocal: NamedNode,
    ) -> Designator {
        let fallback = || match self.metadata.language.split('-').next() {
            Some("en") => format!("{{subject}} has {} {{object}}", term.label),
            _ => format!("{{subject}} – {}: {{object}}", term.label),
        };
        let sentence = side.sentence.clone().unwrap_or_else(fallback);
        if !sentence.contains("{subject}") || !sentence.contains("{object}") {
            self.lacks(term, "{subject} or no {object} in its sentence");
        }
        Designator {
            reciprocal,
            sentence,
            listed_under: side.listed_under.as_ref().map(|name| self.resolve(name, &term.place)),
            older_labels: texts(&side.older_labels).to_vec(),
            names_of: self.resolve_all(&pair.names_of, &term.place),
            one_way: pair.one_way.unwrap_or(false),
            same_kind: pair.same_kind.unwrap_or(false),
            advisory_ends: pair.advisory_ends.unwrap_or(false),
        }
    }

    fn term(&mut self, source: &SourceText, entry: &Entry, kind: Kind, reused: bool) -> Term {
        let place = source.place(entry.term.span().start);
        let name = entry.term.get_ref();
        if !reused && !is_local_name(name) {
            self.problems.add(&place, format!("the term \"{name}\" {LOCAL_NAME_RULE}"));
        }
        let iri = self.resolve(name, &place);
        let parents =
            if kind == Kind::Class { &entry.sub_class_of } else { &entry.sub_property_of };
        let term = Term {
            name: if reused { ns::shorten(iri.as_str()) } else { name.clone() },
            iri,
            kind,
            label: entry.label.as_deref().unwrap_or_default().trim().to_owned(),
            definition: entry.definition.as_deref().unwrap_or_default().trim().to_owned(),
            note: entry.note.clone(),
            set: entry.set.clone().unwrap_or_default(),
            sections: texts(&entry.section).to_vec(),
            frad: texts(&entry.frad).to_vec(),
            see_also: self.resolve_all(&entry.see_also, &place),
            parents: self.resolve_all(parents, &place),
            subject: self.resolve_all(&entry.subject, &place),
            object: self.resolve_all(&entry.object, &place),
            reused,
            symmetric: entry.symmetric.unwrap_or(false),
            designator: None,
            place,
        };
        for (key, text) in [("label", &term.label), ("definition", &term.definition)] {
            if text.is_empty() {
                self.lacks(&term, key);
            }
        }
        term
    }

    fn lacks(&mut self, term: &Term, what: &str) {
        self.problems.add(&term.place, format!("{} has no {what}", term.name));
    }

    fn allow(&mut self, source: &SourceText, entry: &Entry, table: &str, allowed: &[&[&str]]) {
        for key in
            entry.specific_keys().filter(|key| !allowed.iter().any(|keys| keys.contains(key)))
        {
            let place = source.place(entry.term.span().start);
            self.problems.add(&place, format!("{table} does not take the key {key}"));
        }
    }

    fn resolve_all(&mut self, names: &Option<Texts>, place: &Place) -> Vec<NamedNode> {
        texts(names).iter().map(|name| self.resolve(name, place)).collect()
    }

    /// A bare name is in the vocabulary's own namespace.
    pub fn resolve(&mut self, name: &str, place: &Place) -> NamedNode {
        let Metadata { namespace, prefix, .. } = self.metadata;
        let iri = match name.split_once(':') {
            None => format!("{namespace}{name}"),
            Some((own, local)) if own == prefix => format!("{namespace}{local}"),
            Some(_) => ns::expand(name),
        };
        if !iri.contains("://") && !iri.starts_with("urn:") && !iri.starts_with(namespace) {
            self.problems
                .add(place, format!("\"{name}\" has an unknown prefix; write the full IRI"));
        } else if let Err(error) = oxrdf::NamedNodeRef::new(&iri) {
            self.problems.add(place, format!("\"{name}\" does not make an IRI: {error}"));
        }
        NamedNode::new_unchecked(iri)
    }
}

fn read_wording(entry: &WordingEntry, place: &Place) -> Wording {
    let (labels, definition, sentence) = match entry {
        WordingEntry::Labels(labels) => (labels, None, None),
        WordingEntry::Full { label, definition, sentence } => {
            (label, definition.clone(), sentence.clone())
        }
    };
    let mut labels = labels.as_slice().iter().map(|label| label.trim().to_owned());
    Wording {
        label: labels.next().unwrap_or_default(),
        other_labels: labels.collect(),
        definition,
        sentence,
        place: place.clone(),
    }
}
