//! The names in braces that .mrk files use for reserved characters and for MARC-8's high bytes.

use crate::input::marc::marc8;

/// Runs of consecutive bytes, named as in the Library of Congress's MARCMaker tables.
const NAMES: &[(u8, &str)] = &[
    (0x1b, "esc"),
    (b'$', "dollar"),
    (b'\\', "bsol"),
    (b'{', "lcub"),
    (b'}', "rcub"),
    (0x8d, "joiner nonjoin"),
    (
        0xa1,
        "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring",
    ),
    (0xb0, "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth"),
    (0xbc, "ohorn uhorn"),
    (0xc0, "deg scriptl phono copy sharp iquest iexcl"),
    (
        0xe0,
        "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra",
    ),
    (0xf0, "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil"),
    (0xfe, "commaa"),
    // Second names, which are read but not written.
    (b'&', "amp"),
    (0xa7, "mlprime"),
    (0xb7, "mlPrime"),
    (0xc7, "szlig euro"),
    (0xe8, "diaer"),
];

fn named() -> impl Iterator<Item = (&'static str, u8)> {
    NAMES.iter().flat_map(|(first, names)| names.split(' ').zip(*first..=u8::MAX))
}

/// The MARC-8 bytes of a mnemonic: `acute`, `E2`, `eacute` or `U+00E9`.
fn bytes_of(name: &str) -> Option<Vec<u8>> {
    let find = |name: &str| named().find(|(known, _)| *known == name).map(|(_, byte)| byte);
    let hex = || u8::from_str_radix(name, 16).ok().filter(|byte| name.len() == 2 && *byte > 0x1f);
    if let Some(byte) = find(name).or_else(hex) {
        return Some(vec![byte]);
    }
    if let Some(digits) = name.strip_prefix("U+") {
        return Some(format!("&#x{digits};").into_bytes());
    }
    let (letter, mark) = name.split_at_checked(1)?;
    Some(vec![find(mark).filter(|byte| *byte >= 0xe0)?, letter.as_bytes()[0]])
}

/// Replaces the mnemonics in a field. Braces around anything else are text.
pub(super) fn decode(mut text: &str) -> Result<String, String> {
    if !text.contains(['{', '\u{1b}']) {
        return Ok(text.to_owned());
    }
    let mut bytes = Vec::new();
    while let Some(character) = text.chars().next() {
        text = &text[character.len_utf8()..];
        if character == '{'
            && let Some(end) = text.bytes().take(12).position(|byte| byte == b'}')
            && let Some(meant) = bytes_of(&text[..end])
        {
            bytes.extend(meant);
            text = &text[end + 1..];
        } else if character.is_ascii() {
            bytes.push(character as u8);
        } else {
            bytes.extend(format!("&#x{:X};", u32::from(character)).bytes());
        }
    }
    let mut decoded = String::new();
    marc8::decode(&bytes, &mut decoded).map(|()| decoded)
}

/// Spells a field's reserved characters, and with `as_marc8` all that is not ASCII.
pub(super) fn encode(content: &str, as_marc8: bool) -> String {
    let characters: Vec<char> = match as_marc8 {
        true => marc8::encode(content).into_iter().map(char::from).collect(),
        false => content.chars().collect(),
    };
    let mut out = String::new();
    for character in characters {
        let reserved = "\u{1b}$\\{}".contains(character) || (as_marc8 && !character.is_ascii());
        match named().find(|(_, byte)| reserved && char::from(*byte) == character) {
            Some((name, _)) => out.push_str(&format!("{{{name}}}")),
            None if reserved => out.push_str(&format!("{{{:02X}}}", u32::from(character))),
            None => out.push(character),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mnemonics_mix_with_plain_text() {
        let decoded = decode("{Lstrok}{acute}od{zacute} {dollar}5 {sic} Я{U+0416}").unwrap();
        assert_eq!(decoded, "Ło\u{301}dz\u{301} $5 {sic} ЯЖ");
        assert_eq!(encode("Łó $5", true), "{Lstrok}{acute}o {dollar}5");
        assert_eq!(encode("Łó $5", false), "Łó {dollar}5");
        assert_eq!(decode(&encode("馬克 Твен", true)).unwrap(), "馬克 Твен");
    }
}
