//! The vocabulary as a folder that any web server can publish at its namespace.

use super::reference::{TermView, Viewer};
use super::vocabulary::Vocabulary;
use super::write::JSON_LD;
use askama::Template;
use oxrdfio::RdfFormat;
use std::io;

#[derive(Template)]
#[template(path = "vocab/site.html")]
struct TermPage<'a> {
    title: &'a str,
    entry: TermView<'a>,
}

impl Vocabulary {
    /// The files that a site has beyond [`Self::artifacts`], by path. A term is a folder, so that its
    /// IRI leads to its page with no rule on the server.
    pub(crate) fn site(&self, downloads: &[&str]) -> io::Result<Vec<(String, Vec<u8>)>> {
        let index = super::reference::standalone_page(self, downloads)?;
        let mut files = vec![("index.html".to_owned(), index.into())];
        let viewer = Viewer { vocabulary: self, term_base: "../", covers_bases: false };
        for term in self.terms().filter(|term| !term.reused) {
            let page = TermPage { title: &self.metadata.title, entry: viewer.term(term) };
            let page = page.render().map_err(io::Error::other)? + "\n";
            files.push((format!("{}/index.html", term.name), page.into()));
            let graph = self.term_graph(term);
            for format in [RdfFormat::Turtle, JSON_LD] {
                let path = format!("{}/index.{}", term.name, format.file_extension());
                files.push((path, self.document(&graph, format)?));
            }
        }
        Ok(files)
    }
}
