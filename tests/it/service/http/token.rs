//! Who may write.

use super::*;
use base64::prelude::{BASE64_STANDARD, Engine};

const WRITES: [(&str, &str); 6] = [
    ("POST", "/update"),
    ("PUT", "/store?default"),
    ("POST", "/store?default"),
    ("DELETE", "/store?default"),
    ("PUT", "/store/direct"),
    ("POST", "/backup"),
];

fn basic(pair: &str) -> String {
    format!("Basic {}", BASE64_STANDARD.encode(pair))
}

fn clear(app: &TestApp, headers: &[(&str, &str)]) -> u16 {
    let headers = [headers, &[("content-type", "application/sparql-update")]].concat();
    app.send("POST", "/update", &headers, "CLEAR ALL").status
}

#[test]
fn a_server_with_no_token_refuses_every_write() {
    let app = TestApp::read_only(&["-"]);
    for (method, path) in WRITES {
        assert_refused(&app.write(method, path, "text/turtle", ""), 403, "KINDRED_TOKEN");
    }
    assert!(!app.log().contains("will not be kept"));
    let empty = crate::support::command(&["serve", "--bind", "127.0.0.1:0"])
        .env("KINDRED_TOKEN", "")
        .output();
    assert_eq!(empty.unwrap().status.code(), Some(2));
}

#[test]
fn writes_need_the_token_as_bearer_or_basic_password_and_the_log_never_has_it() {
    let app = TestApp::with(":a k:parent :b .");
    assert!(app.log().contains("will not be kept"));
    for (method, path) in WRITES {
        let response = app.send(method, path, &[], "");
        assert!(
            response.status == 401 && !response.header("www-authenticate").is_empty(),
            "{method} {path}"
        );
    }
    let password = basic(&format!("anyone:{TOKEN}"));
    for wrong in [
        "Bearer ",
        TOKEN,
        &format!("Bearer {TOKEN}x"),
        &format!("Bearer {}", &TOKEN[1..]),
        &basic(&format!("{TOKEN}:")),
        "Basic !",
    ] {
        assert_eq!(clear(&app, &[("authorization", wrong)]), 401, "{wrong}");
    }
    let from_another_site = [("authorization", &*password), ("origin", "http://example.org")];
    assert_eq!(
        clear(&app, &from_another_site),
        401,
        "a browser adds a remembered password by itself"
    );
    assert_eq!(app.send("POST", &format!("/update?token={TOKEN}"), &[], "").status, 401);
    assert!(app.ask(":a k:parent :b"));

    for right in [&format!("bearer {TOKEN}"), &password] {
        assert_eq!(clear(&app, &[("authorization", right)]), 204);
    }
    app.get("/health", "*/*");
    eventually("the last request is logged", || app.log().contains("/health"));
    let log = app.log();
    assert!(!log.contains(TOKEN) && !log.contains(&password[6..]), "{log}");
    let entries =
        log.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    assert_eq!(
        entries.filter(|entry| entry["path"] == "/update" && entry["status"] == 204).count(),
        2
    );
}
