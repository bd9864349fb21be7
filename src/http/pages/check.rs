//! The check page: upload a file and see its findings.

use super::{Frame, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::reply::HTML;
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::input::SummaryRequest;
use crate::services::check::{self, Finding, Report, Severity};
use askama::Template;
use axum::body::Body;

/// Of each kind; the CSV has them all.
const MAX_SHOWN: usize = 300;

const HEADINGS: [(Severity, &str); 3] = [
    (Severity::Violation, "Violations"),
    (Severity::Warning, "Warnings"),
    (Severity::Note, "Missing reciprocals"),
];

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/check", "The form for checking a file", async |call: Call| {
            page(&call, None, Vec::new())
        })
        .gives([HTML]),
        Route::post("/check", "The findings on an uploaded file, as a page", upload)
            .takes(["multipart/form-data"])
            .gives([HTML]),
    ]
}

#[derive(Template)]
#[template(path = "http/pages/check.html")]
struct CheckPage {
    frame: Frame,
    max_mebibytes: usize,
    report: Option<Report>,
    notices: Vec<String>,
}

fn page(call: &Call, report: Option<Report>, notices: Vec<String>) -> Reply {
    let frame = Frame::new(&call.app, "Check a file", "/check");
    render(&CheckPage { frame, max_mebibytes: call.app.config.max_body >> 20, report, notices })
}

async fn upload(call: Call, body: Body) -> Reply {
    let sources = call.documents(body).await?;
    call.compute(Lane::Read, |call| {
        let mut notices = Vec::new();
        let mut options = call.read_options()?;
        options.summary = Some(SummaryRequest::told());
        let report = check::documents(sources, &options, &mut |notice| notices.push(notice), true)?;
        // The summary comes last.
        if notices.len() > MAX_SHOWN {
            let cut = MAX_SHOWN - 1..notices.len() - 1;
            notices.splice(cut.clone(), [format!("… and {} more", cut.len())]);
        }
        page(call, Some(report), notices)
    })
    .await
}

impl CheckPage {
    fn shown(&self, severity: Severity) -> impl Iterator<Item = &Finding> {
        let findings = self.report.iter().flat_map(Report::findings);
        findings.filter(move |finding| finding.severity() == severity).take(MAX_SHOWN)
    }
}
