//! Counts of requests and triples, in the
//! [Prometheus format](https://prometheus.io/docs/instrumenting/exposition_formats/).

use super::App;
use super::lanes::Lane;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::{Mutex, PoisonError};

const BUCKET_SECONDS: [f64; 8] = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0, f64::INFINITY];

#[derive(Default)]
pub(super) struct Metrics(Mutex<BTreeMap<String, RouteCounts>>);

#[derive(Default)]
struct RouteCounts {
    statuses: BTreeMap<u16, u64>,
    buckets: [u64; BUCKET_SECONDS.len()],
    seconds: f64,
}

impl Metrics {
    pub fn count(&self, route: &str, status: u16, seconds: f64) {
        let mut routes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let counts = routes.entry(route.to_owned()).or_default();
        *counts.statuses.entry(status).or_default() += 1;
        counts.seconds += seconds;
        for (count, bound) in counts.buckets.iter_mut().zip(BUCKET_SECONDS) {
            *count += u64::from(seconds <= bound);
        }
    }
}

pub(super) fn render(app: &App) -> String {
    let mut text = String::new();
    let mut family = |name: &str, kind: &str, help: &str, samples: Vec<String>| {
        let _ = writeln!(text, "# HELP kindred_{name} {help}\n# TYPE kindred_{name} {kind}");
        text.extend(samples.iter().map(|sample| format!("kindred_{name}{sample}\n")));
    };
    let (mut requests, mut durations) = (Vec::new(), Vec::new());
    for (route, counts) in app.metrics.0.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        requests.extend(
            counts.statuses.iter().map(|(status, count)| {
                format!("{{route=\"{route}\",status=\"{status}\"}} {count}")
            }),
        );
        for (count, bound) in counts.buckets.iter().zip(BUCKET_SECONDS) {
            let bound = if bound.is_finite() { bound.to_string() } else { "+Inf".to_owned() };
            durations.push(format!("_bucket{{route=\"{route}\",le=\"{bound}\"}} {count}"));
        }
        durations.push(format!("_sum{{route=\"{route}\"}} {}", counts.seconds));
        durations
            .push(format!("_count{{route=\"{route}\"}} {}", counts.statuses.values().sum::<u64>()));
    }
    family("http_requests_total", "counter", "Requests answered.", requests);
    family(
        "http_request_duration_seconds",
        "histogram",
        "Time until the status was ready.",
        durations,
    );
    let lanes = [("read", Lane::Read), ("write", Lane::Write), ("dump", Lane::Dump)];
    family(
        "running",
        "gauge",
        "Work under way.",
        lanes.map(|(name, lane)| format!("{{lane=\"{name}\"}} {}", app.lanes.running(lane))).into(),
    );
    let Ok(all) = app.store.index().map(|index| index.size()) else { return text };
    let triples = [("stated", all.stated), ("inferred", all.inferred)];
    family(
        "triples",
        "gauge",
        "Distinct triples in the store.",
        triples.map(|(kind, count)| format!("{{kind=\"{kind}\"}} {count}")).into(),
    );
    text
}
