//! Random SPARQL queries over a handful of terms. Each has one right answer: wherever rows are cut
//! off, they are first sorted by every column.

use super::model::pick;
use fastrand::Rng;

pub const NODES: &[&str] = &[":a", ":b", ":c", ":d"];
pub const VALUES: &[&str] = &[":a", ":b", ":c", ":d", ":a", ":b", "1", "2", "\"x\""];
pub const PREDICATES: &[&str] = &[":p", ":q", ":r"];
const VARIABLES: &[&str] = &["?a", "?b", "?c", "?d"];

pub struct Generator {
    pub rng: Rng,
    pub fresh: usize,
    pub is_in_exists: bool,
}

pub struct Query {
    /// What goes before and after any `FROM`.
    pub head: String,
    pub body: String,
    pub is_ordered: bool,
}

impl Generator {
    pub fn query(&mut self) -> Query {
        let group = self.group(2);
        let (head, tail) = match self.rng.u8(..12) {
            0 => ("ASK".to_owned(), String::new()),
            1 => ("CONSTRUCT { ?a :made ?b . ?c :also ?a }".to_owned(), String::new()),
            2 => ("DESCRIBE ?a :d".to_owned(), String::new()),
            _ => self.selection(),
        };
        Query { head, is_ordered: tail.contains("ORDER"), body: format!("WHERE {group} {tail}") }
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        pick(&mut self.rng, choices)
    }

    fn fresh(&mut self) -> String {
        self.fresh += 1;
        format!("?v{}", self.fresh)
    }

    fn selection(&mut self) -> (String, String) {
        let (first, second) = [("?a", "?b"), ("?b", "?c"), ("?c", "?a")][self.rng.usize(..3)];
        let distinct = self.pick(&["", "DISTINCT"]);
        match self.rng.u8(..8) {
            0..2 => {
                let slice = self.pick(&["", "LIMIT 3", "OFFSET 1 LIMIT 2"]);
                let key =
                    self.pick(&["", "DESC(isIRI(?d))", "STRLEN(STR(?a))", "(EXISTS { ?a :p ?b })"]);
                let key = if distinct.is_empty() { key } else { String::new() };
                (
                    format!("SELECT {distinct} {first} {second}"),
                    format!("ORDER BY {key} DESC({first}) {second} {slice}"),
                )
            }
            2 | 3 => {
                let aggregate = self.pick(&[
                    "COUNT(*)",
                    "COUNT(DISTINCT *)",
                    "COUNT(DISTINCT ?b)",
                    "MIN(?c)",
                    "MAX(?d)",
                    "SUM(STRLEN(STR(?b)))",
                ]);
                let total = format!("({aggregate} AS {})", self.fresh());
                match self.pick(&["none", "", "HAVING (COUNT(*) > 1)"]).as_str() {
                    "none" => (format!("SELECT {total}"), String::new()),
                    having => {
                        (format!("SELECT {first} {total}"), format!("GROUP BY {first} {having}"))
                    }
                }
            }
            4 => (format!("SELECT {distinct} {first} {second}"), String::new()),
            _ => (format!("SELECT {distinct} *"), String::new()),
        }
    }

    fn group(&mut self, depth: u8) -> String {
        let members = Vec::from_iter((0..self.rng.u8(1..4)).map(|_| self.member(depth)));
        format!("{{ {} }}", members.join(" "))
    }

    fn member(&mut self, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 13 } else { 22 }) {
            0..8 => self.triple(),
            8 | 9 => self.path(),
            10 => format!("FILTER ({})", self.expression(depth)),
            11 => format!("BIND ({} AS {})", self.expression(depth), self.fresh()),
            12 => {
                let cells =
                    [(); 4].map(|()| self.pick(&[":a", ":b", ":c", "1", "UNDEF", ":absent"]));
                let variables = self.pick(&["?a ?b", "?b ?c", "?d ?a"]);
                format!(
                    "VALUES ({variables}) {{ ({}) ({}) }}",
                    cells[..2].join(" "),
                    cells[2..].join(" ")
                )
            }
            13 | 14 => format!("OPTIONAL {}", self.group(inner)),
            15 => format!("{} UNION {}", self.group(inner), self.group(inner)),
            16 => format!("MINUS {}", self.group(inner)),
            17 => format!("GRAPH {} {}", self.graph(), self.group(inner)),
            18 => {
                let (head, tail) = self.selection();
                format!("{{ {head} {} {tail} }}", self.group(inner))
            }
            19 => format!("FILTER {} {}", self.pick(&["", "NOT"]), self.exists(inner)),
            // SPARQL does not say what BIND means for a variable that EXISTS has given a value.
            20 if !self.is_in_exists => {
                format!("{{ BIND ({} AS {}) }}", self.pick(VALUES), self.pick(VARIABLES))
            }
            _ => self.group(inner),
        }
    }

    fn exists(&mut self, depth: u8) -> String {
        let was_in_exists = std::mem::replace(&mut self.is_in_exists, true);
        let group = self.group(depth);
        self.is_in_exists = was_in_exists;
        format!("EXISTS {group}")
    }

    fn graph(&mut self) -> String {
        self.pick(&["?g", "?g", ":g", ":h", ":absent"])
    }

    fn end(&mut self, constants: &[&str]) -> String {
        match self.rng.u8(..12) {
            0 | 1 => self.pick(constants),
            2 => "[]".to_owned(),
            _ => self.pick(VARIABLES),
        }
    }

    fn triple(&mut self) -> String {
        let is_open = self.rng.u8(..8) == 0;
        let predicate = self.pick(if is_open { &["?p", "?a"] } else { PREDICATES });
        format!("{} {predicate} {} .", self.end(NODES), self.end(VALUES))
    }

    fn path(&mut self) -> String {
        let paths = [
            ":p/:q",
            "^:p",
            ":p|:r",
            ":q+",
            "(:p/^:r)+",
            ":p*",
            ":q?",
            "(!:p)+",
            ":r/:p*",
            "!:p",
            "!(:q|^:r)",
            "(:p|:q)/:r",
        ];
        let path = self.pick(&paths);
        format!("{} {path} {} .", self.end(NODES), self.end(VALUES))
    }

    fn expression(&mut self, depth: u8) -> String {
        let (a, b, value) = (self.pick(VARIABLES), self.pick(VARIABLES), self.pick(VALUES));
        match self.rng.u8(..if depth == 0 { 9 } else { 13 }) {
            0 => format!("{a} = {value}"),
            1 => format!("{a} != {b}"),
            2 => format!("{}BOUND({a})", self.pick(&["", "!"])),
            3 => format!("isIRI({a})"),
            4 => format!("{a} {} ({value}, :b, {b})", self.pick(&["IN", "NOT IN"])),
            5 => format!("{a} + 1 > 2"),
            6 => format!("REPLACE(STR({a}), \"[ax]\", STR({b})) < CONCAT(STR({b}), \"z\")"),
            7 => format!("COALESCE({a}, {b}, {value})"),
            8 => format!("sameTerm({a}, {b})"),
            9 => self.exists(depth - 1),
            10 => format!("IF({}, {a}, {value})", self.expression(depth - 1)),
            _ => format!(
                "({}) {} ({})",
                self.expression(depth - 1),
                self.pick(&["&&", "||"]),
                self.expression(depth - 1)
            ),
        }
    }
}
