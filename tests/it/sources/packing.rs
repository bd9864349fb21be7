//! Folders, archives and compression.

use super::*;
use crate::support::TestApp;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use std::io::{Cursor, Read, Write};
use zip::write::SimpleFileOptions;

const FIRST: &str = "<urn:a> <https://w3id.org/kindred/terms/parent> <urn:b> .\n";
const SECOND: &str = "<urn:c> <https://w3id.org/kindred/terms/parent> <urn:d> .\n";
/// `FIRST`, as liblzma packs it.
const FIRST_IN_XZ: &str = "\
    fd377a585a000004e6d6b4460200210116000000742fe5a30100393c75726e3a613e203c68747470733a2f2f\
    773369642e6f72672f6b696e647265642f7465726d732f706172656e743e203c75726e3a623e202e0a000000\
    8d0e099971b4274b0001523a4f53076e1fb6f37d010000000004595a";

pub fn zip(files: &[File]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    bzip2::read::BzEncoder::new(text, bzip2::Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

fn zstd(text: &[u8]) -> Vec<u8> {
    compress_to_vec(text, CompressionLevel::Fastest)
}

fn xz() -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&FIRST_IN_XZ[at..at + 2], 16).unwrap();
    (0..FIRST_IN_XZ.len()).step_by(2).map(byte).collect()
}

#[test]
fn every_stream_of_a_compressed_file_is_read_and_a_cut_one_is_refused() {
    let skippable = vec![0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 7];
    let [first, second] = [FIRST, SECOND].map(str::as_bytes);
    for (name, packed, last) in [
        ("a.nt.bz2", [bzip2(first), bzip2(second)].concat(), "urn:d | child | urn:c"),
        ("a.zst", [skippable, zstd(first), zstd(second)].concat(), "urn:d | child | urn:c"),
        ("a", [xz(), xz()].concat(), "urn:b | child | urn:a"),
        ("a.zip", zip(&[("a.nt", first), ("b/c.nt.bz2", &bzip2(second))]), "urn:d | child | urn:c"),
    ] {
        load(name, &packed).assert_has(&["urn:b | child | urn:a", last]);
        assert_says(&refusal(name, &packed[..packed.len() - 9]), "damaged or cut short");
    }
}

#[test]
fn a_folder_or_a_zip_is_read_without_its_readme_and_clutter() {
    let files: [File; 5] = [
        ("dump/a.nt", FIRST.as_bytes()),
        ("dump/more/no-extension", SECOND.as_bytes()),
        ("dump/README.md", b"# Our agents\n\nEnjoy."),
        ("dump/.DS_Store", b"\0\0\0\x01Bud1"),
        ("dump/__MACOSX/a.nt", b"\0\x05"),
    ];
    let from_folder = Loaded::from(kindred(&["infer", "dump"], &files));
    for loaded in [from_folder, load("dump.zip", zip(&files))] {
        loaded.assert_has(&["urn:b | child | urn:a", "urn:d | child | urn:c"]);
        assert_says(&loaded.messages, "dump/README.md: it is in no format that Kindred reads");
        assert_eq!(loaded.messages.matches("passed over").count(), 1, "{}", loaded.messages);
    }
}

#[test]
fn a_bad_member_stops_the_load_and_so_does_having_none() {
    let bad = zip(&[("a.nt", FIRST.as_bytes()), ("b.nt", b"\n<urn:a> <urn:b> .")]);
    assert_says(&refusal("a.zip", bad), "a.zip/b.nt:2:");
    assert_says(
        &refusal("a.zip", zip(&[("README", b"Enjoy.")])),
        "holds no file that Kindred reads",
    );
}

#[test]
fn an_upload_may_be_a_zip_whose_members_share_the_limit() {
    let app = TestApp::empty(&["--max-body", "1"]);
    let post = |body| app.write("POST", "/store?default", "application/zip", body);
    assert_eq!(post(zip(&[("a.nt", FIRST.as_bytes())])).status, 204);
    assert!(app.ask("<urn:b> k:child <urn:a>"));

    let large = format!("#{}\n{SECOND}", " ".repeat(600_000));
    let large = large.as_bytes();
    let double = [large, large].concat();
    for body in [zip(&[("a.nt", large), ("b.nt", large)]), bzip2(&double), zstd(&double)] {
        let response = post(body);
        assert_eq!(response.status, 413, "{response:?}");
    }
    let nested = zip(&[("a.zip", &zip(&[("b.zip", &zip(&[("c.nt", SECOND.as_bytes())]))]))]);
    assert_says(&post(nested).body, "limit of 2 times over");
    assert!(!app.ask("<urn:d> k:child <urn:c>"));
}
