//! What a request says about how to read agents: its languages, a year, and whose terms it wants.

use super::call::Call;
use super::problem::{Problem, Reply};
use crate::services::agent::Agents;
use crate::store::Index;
use axum::http::{HeaderValue, header};
use clap::ValueEnum;

const MAX_LANGUAGES: usize = 16;

impl Call {
    /// The languages of `Accept-Language`, the best first.
    fn languages(&self) -> Vec<String> {
        let values = self.headers.get_all(header::ACCEPT_LANGUAGE).into_iter();
        let ranges = values.flat_map(HeaderValue::to_str).flat_map(|value| value.split(','));
        let weighted = ranges.filter_map(|range| {
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let weight = weight.split_once('=')?.1.trim().parse::<f32>().ok()?;
            let tag = tag.trim();
            (weight > 0.0 && !matches!(tag, "" | "*")).then_some((tag, weight))
        });
        let mut weighted = Vec::from_iter(weighted);
        weighted.sort_by(|a, b| b.1.total_cmp(&a.1));
        weighted.into_iter().take(MAX_LANGUAGES).map(|(tag, _)| tag.to_owned()).collect()
    }

    /// The agents of the index, named in the client's languages.
    pub fn agents<'a>(&self, index: &'a Index) -> Agents<'a> {
        Agents::new(index).in_languages(self.languages())
    }

    /// The parameter `at`. A form sends it empty when it is not filled in.
    pub fn year(&self) -> Reply<Option<i32>> {
        let Some(text) = self.parameter("at")?.map(str::trim).filter(|text| !text.is_empty())
        else {
            return Ok(None);
        };
        let year = text.parse().ok().filter(|year| (-9999..=9999).contains(year));
        year.map(Some).ok_or_else(|| Problem::bad_request("at must be a year, such as 1950"))
    }

    /// A parameter that takes the same values as a flag of the command line.
    pub fn choice<T: ValueEnum>(&self, name: &str) -> Reply<Option<T>> {
        let Some(text) = self.parameter(name)? else { return Ok(None) };
        T::from_str(text, true).map(Some).map_err(|_| {
            let values = T::value_variants().iter().filter_map(T::to_possible_value);
            let names = Vec::from_iter(values.map(|value| value.get_name().to_owned()));
            Problem::bad_request(format!("{name} must be {}", names.join(" or ")))
        })
    }
}
