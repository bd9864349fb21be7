//! The check page: upload a file, see its findings, and fetch it with its reciprocals added.

use super::{Frame, figure, render};
use crate::error::{Error, ErrorKind};
use crate::http::call::Call;
use crate::http::problem::{Problem, Reply};
use crate::http::reply::{self, HTML};
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::input::marc::format::Format;
use crate::input::{ReadOptions, Source, Summary, SummaryRequest};
use crate::services::authority::{self, Scope};
use crate::services::check::{Finding, Report, Severity};
use crate::services::reciprocate::{self, BUILT_IN_PROFILES, Outcome, Profile, reciprocate};
use crate::store::Index;
use askama::Template;
use axum::body::Body;
use axum::http::header;
use axum::response::Response;
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use std::io::Read;

/// Of each kind; the CSV has them all.
const MAX_SHOWN: usize = 300;

/// A mended file up to this size is part of the page, so that the server need not keep it.
const MAX_EMBEDDED_BYTES: usize = 8 << 20;

const BYTES: &str = "application/octet-stream";
const PROFILE: &str = "naco or gnd: the practice that the reciprocals of a MARC file follow";

const HEADINGS: [(Severity, &str); 3] = [
    (Severity::Violation, "Violations"),
    (Severity::Warning, "Warnings"),
    (Severity::Note, "Missing reciprocals and other notes"),
];

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/check", "The form for checking a file", async |call: Call| {
            render(&CheckPage::new(&call)?)
        })
        .optional("profile", PROFILE)
        .gives([HTML]),
        Route::post("/check", "The findings on an uploaded file, as a page", upload)
            .optional("profile", PROFILE)
            .optional(
                "whole-file",
                "true makes a finding of each link that leads out of the upload",
            )
            .optional(
                "download",
                "true gives the MARC file with its reciprocals added, and no page",
            )
            .takes(["multipart/form-data"])
            .gives([HTML, BYTES]),
    ]
}

#[derive(Template)]
#[template(path = "http/pages/check.html")]
struct CheckPage {
    frame: Frame,
    max_mebibytes: usize,
    /// Empty for none.
    profile: &'static str,
    lenient: bool,
    report: Option<Report>,
    understood_nothing: bool,
    notices: Vec<String>,
    mended: Option<Mended>,
}

/// A MARC file with its reciprocals added.
struct Mended {
    name: String,
    bytes: Vec<u8>,
    report: reciprocate::Report,
}

fn profile(call: &Call) -> Reply<&'static str> {
    let wanted = call.parameter("profile")?.unwrap_or_default();
    let mut names = BUILT_IN_PROFILES.iter().map(|(name, _)| *name).chain([""]);
    let known = names.find(|name| name.eq_ignore_ascii_case(wanted));
    known.ok_or_else(|| Problem::bad_request("profile must be naco or gnd"))
}

async fn upload(call: Call, body: Body) -> Reply {
    let bytes = call.bytes(body).await?;
    let sources = call.documents(bytes.clone().into()).await?;
    let copies = call.documents(bytes.into()).await?;
    call.compute(Lane::Read, |call| {
        let mut page = CheckPage::new(call)?;
        let mut options = call.read_options()?;
        options.summary = Some(SummaryRequest::told());
        // This also holds the upload to the limit on what it may unpack to.
        let index = Index::read(sources, &options, &mut |notice| page.notices.push(notice))?;
        page.understood_nothing = options.summary().is_some_and(Summary::understood_nothing);
        page.mended = mend(copies, page.profile, options)?;
        if call.flag("download", false)? {
            let refusal = || Problem::bad_request("only a single MARC file can be mended");
            return Ok(page.mended.ok_or_else(refusal)?.into_download());
        }
        let scope = Scope { with_notes: true, is_whole_file: call.flag("whole-file", false)? };
        page.report = Some(authority::check(&index, scope)?);
        // The summary comes last.
        if page.notices.len() > MAX_SHOWN {
            let cut = MAX_SHOWN - 1..page.notices.len() - 1;
            page.notices.splice(cut.clone(), [format!("… and {} more", cut.len())]);
        }
        render(&page)
    })
    .await
}

/// None unless the upload is one MARC file.
fn mend(sources: Vec<Source>, profile: &str, reading: ReadOptions) -> Reply<Option<Mended>> {
    let Ok([source]) = <[Source; 1]>::try_from(sources) else { return Ok(None) };
    let (name, mut input) = source.into_bytes()?;
    let mut head = Vec::new();
    (&mut input).take(Format::HEAD).read_to_end(&mut head).map_err(Error::from)?;
    if Format::detect(&head).is_none() {
        return Ok(None);
    }
    let profile = Profile::built_in(profile).unwrap_or_default();
    let options = reciprocate::Options { reading, profile, ..Default::default() };
    let mut bytes = Vec::new();
    let report = match reciprocate(head.chain(input), &options, &mut bytes, &mut drop) {
        // An OAI-PMH response starts alike whether it holds MARC or EAC-CPF.
        Err(error) if error.kind() == ErrorKind::Input => return Ok(None),
        outcome => outcome?,
    };
    let packings = [".gz", ".bz2", ".xz", ".zst"];
    let plain = packings.iter().find_map(|packing| name.strip_suffix(packing)).unwrap_or(&name);
    Ok(Some(Mended { name: format!("mended-{plain}"), bytes, report }))
}

impl Mended {
    fn count(&self) -> usize {
        self.report.count(Outcome::Added)
    }

    fn data_url(&self) -> Option<String> {
        let encoded = || format!("data:{BYTES};base64,{}", BASE64_STANDARD.encode(&self.bytes));
        (self.bytes.len() <= MAX_EMBEDDED_BYTES).then(encoded)
    }

    fn into_download(self) -> Response {
        let name = utf8_percent_encode(&self.name, NON_ALPHANUMERIC);
        let disposition = format!("attachment; filename*=UTF-8''{name}").parse().ok();
        let mut response = reply::document(BYTES, self.bytes);
        response
            .headers_mut()
            .extend(disposition.map(|value| (header::CONTENT_DISPOSITION, value)));
        response
    }
}

impl CheckPage {
    fn new(call: &Call) -> Reply<Self> {
        Ok(Self {
            frame: Frame::new(&call.app, "Check a file", "/check"),
            max_mebibytes: call.app.config.max_body >> 20,
            profile: profile(call)?,
            lenient: call.flag("lenient", false)?,
            report: None,
            understood_nothing: false,
            notices: Vec::new(),
            mended: None,
        })
    }

    /// This page's address, with its profile and with the flags that are set.
    fn action(&self, flags: &[&str]) -> String {
        let profile = Some(("profile", self.profile)).filter(|_| !self.profile.is_empty());
        let parameters = profile.into_iter().chain(flags.iter().map(|flag| (*flag, "true")));
        self.frame.url("/check", &Vec::from_iter(parameters))
    }

    fn action_with(&self, flag: &str) -> String {
        self.action(&[flag])
    }

    fn download_action(&self) -> String {
        self.action(if self.lenient { &["download", "lenient"] } else { &["download"] })
    }

    fn shown(&self, severity: Severity) -> impl Iterator<Item = &Finding> {
        let findings = self.report.iter().flat_map(Report::findings);
        findings.filter(move |finding| finding.severity() == severity).take(MAX_SHOWN)
    }
}
