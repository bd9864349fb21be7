//! Agents and their links, drawn as SVG.

use crate::services::agent::Occurrence;
use askama::Template;

pub(super) const MAX_NEIGHBOURS: usize = 14;

const NEIGHBOURHOOD: &str = "The agent and its nearest links";
const BOX_WIDTH: i32 = 290;
const BOX_HEIGHT: i32 = 46;
const ROW_HEIGHT: i32 = 56;
const CENTRE_WIDTH: i32 = 230;
const GAP: i32 = 70;
/// How far each step of a lineage is set in.
const INDENT: i32 = 20;
/// The width of an average letter at the picture's size, a little on the safe side.
const LETTER_WIDTH: i32 = 7;

/// An agent, with what it is to the agent at the centre or before it.
#[derive(Clone)]
pub(super) struct Figure {
    pub name: String,
    pub href: Option<String>,
    pub designator: String,
    pub is_inferred: bool,
}

/// The words for a link, and its years.
pub(super) fn dated(words: &str, occurrences: &[Occurrence]) -> String {
    let periods = Vec::from_iter(occurrences.iter().filter_map(|one| one.period(|d| d.year())));
    if periods.is_empty() { words.to_owned() } else { format!("{words}, {}", periods.join(", ")) }
}

struct Node {
    figure: Figure,
    x: i32,
    y: i32,
    width: i32,
    is_centre: bool,
}

#[derive(Template)]
#[template(path = "http/pages/picture.html")]
pub(super) struct Picture {
    description: &'static str,
    width: i32,
    height: i32,
    nodes: Vec<Node>,
    /// SVG path data, and whether the link is inferred.
    edges: Vec<(String, bool)>,
}

impl Picture {
    /// The agent in the middle, with its neighbours in a column on each side.
    pub fn neighbourhood(centre: Figure, neighbours: Vec<Figure>) -> Self {
        let on_right =
            if neighbours.len() <= 3 { neighbours.len() } else { neighbours.len().div_ceil(2) }
                as i32;
        let on_left = neighbours.len() as i32 - on_right;
        let height = on_right * ROW_HEIGHT;
        let centre_x = if on_left > 0 { BOX_WIDTH + GAP } else { 0 };
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        for (index, figure) in (0..).zip(neighbours) {
            let (row, rows, start, direction) = if index < on_left {
                (index, on_left, centre_x, -1)
            } else {
                (index - on_left, on_right, centre_x + CENTRE_WIDTH, 1)
            };
            let middle = (height - rows * ROW_HEIGHT + ROW_HEIGHT) / 2 + row * ROW_HEIGHT;
            let (bend, end) = (start + direction * GAP / 2, start + direction * GAP);
            edges.push((
                format!("M{start} {0}C{bend} {0} {bend} {middle} {end} {middle}", height / 2),
                figure.is_inferred,
            ));
            let x = if direction < 0 { 0 } else { end };
            nodes.push(Node {
                figure,
                x,
                y: middle - BOX_HEIGHT / 2,
                width: BOX_WIDTH,
                is_centre: false,
            });
        }
        nodes.push(Node {
            figure: centre,
            x: centre_x,
            y: (height - BOX_HEIGHT) / 2,
            width: CENTRE_WIDTH,
            is_centre: true,
        });
        Self {
            description: NEIGHBOURHOOD,
            width: centre_x + CENTRE_WIDTH + GAP + BOX_WIDTH,
            height,
            nodes,
            edges,
        }
    }

    /// The same for a narrow screen: the neighbours hang below the agent.
    pub fn tree(centre: Figure, neighbours: Vec<Figure>) -> Self {
        let (indent, height) = (GAP / 2, neighbours.len() as i32 * ROW_HEIGHT + BOX_HEIGHT);
        let mut nodes =
            vec![Node { figure: centre, x: 0, y: 0, width: BOX_WIDTH + indent, is_centre: true }];
        let mut edges = vec![(format!("M8 {BOX_HEIGHT}V{}", height - BOX_HEIGHT / 2), false)];
        for (row, figure) in (1..).zip(neighbours) {
            let y = row * ROW_HEIGHT;
            edges.push((format!("M8 {}H{indent}", y + BOX_HEIGHT / 2), figure.is_inferred));
            nodes.push(Node { figure, x: indent, y, width: BOX_WIDTH, is_centre: false });
        }
        Self { description: NEIGHBOURHOOD, width: BOX_WIDTH + indent, height, nodes, edges }
    }

    /// The agent between those above and those below it, each set in from the one that it hangs on.
    /// A figure comes with the position of that one in its list, or `None` for the agent.
    pub fn lineage(
        centre: Figure,
        above: &[(Option<usize>, Figure)],
        below: &[(Option<usize>, Figure)],
    ) -> Self {
        let width = BOX_WIDTH + 2 * INDENT;
        let centre_y = above.len() as i32 * ROW_HEIGHT;
        let mut nodes = vec![Node { figure: centre, x: 0, y: centre_y, width, is_centre: true }];
        let mut edges = Vec::new();
        for (figures, direction) in [(above, -1), (below, 1)] {
            let hanging_on = |stem, x, y| {
                let positions = (0..figures.len()).rev().filter(move |at| figures[*at].0 == stem);
                positions.map(move |position| (position, x, y))
            };
            let mut open = Vec::from_iter(hanging_on(None, 0, centre_y));
            let mut y = centre_y;
            while let Some((position, stem_x, stem_y)) = open.pop() {
                y += direction * ROW_HEIGHT;
                let x = stem_x + INDENT;
                let start = if direction < 0 { stem_y } else { stem_y + BOX_HEIGHT };
                edges.push((format!("M{} {start}V{}H{x}", stem_x + 8, y + BOX_HEIGHT / 2), false));
                let figure = figures[position].1.clone();
                nodes.push(Node { figure, x, y, width: width - x, is_centre: false });
                open.extend(hanging_on(Some(position), x, y));
            }
        }
        nodes.sort_by_key(|node| node.y);
        let height = (nodes.len() as i32 - 1) * ROW_HEIGHT + BOX_HEIGHT;
        Self {
            description: "The agent's line, several steps each way",
            width,
            height,
            nodes,
            edges,
        }
    }

    fn has_inferred(&self) -> bool {
        self.edges.iter().any(|(_, is_inferred)| *is_inferred)
    }

    /// Each agent below the one before it.
    pub fn chain(figures: Vec<Figure>) -> Self {
        let (step, last) = (BOX_HEIGHT + 28, figures.len() as i32 - 1);
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        for (index, figure) in (0..).zip(figures) {
            let (middle, y) = (BOX_WIDTH / 2, index * step);
            if index > 0 {
                edges
                    .push((format!("M{middle} {}V{y}", y - step + BOX_HEIGHT), figure.is_inferred));
                edges.push((format!("M{} {}l5 7l5 -7", middle - 5, y - 8), false));
            }
            nodes.push(Node {
                figure,
                x: 0,
                y,
                width: BOX_WIDTH,
                is_centre: index == 0 || index == last,
            });
        }
        Self {
            description: "The chain of links",
            width: BOX_WIDTH,
            height: last * step + BOX_HEIGHT,
            nodes,
            edges,
        }
    }
}

impl Node {
    /// As much of the text as fits the box. Letters of East Asian scripts are twice as wide.
    fn fitted(&self, text: &str) -> String {
        let mut room = (self.width - 24) / LETTER_WIDTH;
        // IRIs differ at their ends.
        let excess = text.chars().count().saturating_sub(room as usize - 1);
        if excess > 1 && text.starts_with("http") && !text.contains(' ') {
            return ['…'].into_iter().chain(text.chars().skip(excess)).collect();
        }
        // So do the names of a body's subordinates.
        let is_unit = |(body, unit): &(&str, &str)| {
            body.len() > 5 && unit.len() > 12 && !body.ends_with(char::is_uppercase)
        };
        if let Some((_, unit)) = text.rsplit_once(". ").filter(|parts| excess > 1 && is_unit(parts))
        {
            return self.fitted(&format!("… {unit}"));
        }
        let fitted: String = text
            .chars()
            .take_while(|letter| {
                room -= if *letter >= '\u{2e80}' { 2 } else { 1 };
                room >= 0
            })
            .collect();
        if fitted.len() < text.len() { fitted.trim_end().to_owned() + "…" } else { fitted }
    }
}
