//! The tables of a DOCX, as they read with every tracked change accepted (ECMA-376 Part 1, §17).

use std::io::Read;

use app::domain::{Checked, answers::Answers, ledger::paper};
use roxmltree::{Document, Node, ParsingOptions};

use super::{OLD_OFFICE, modest_zip};

const UNPACKED: u64 = 32 << 20;
const MOST_NODES: u32 = 200_000;
const DEEPEST: usize = 200;
const DAMAGED: &str = "文件不是 DOCX，或者已经损坏。请用 Word 或 WPS 打开，另存为 DOCX";
/// Deleted or moved text, pictures and text boxes, a second rendering, formats, and a table within a cell.
const UNREAD: [&str; 9] = ["del", "moveFrom", "drawing", "pict", "Fallback", "pPr", "rPr", "sdtPr", "tbl"];

/// It blocks.
pub fn application(bytes: &[u8]) -> Checked<Answers> {
    if bytes.starts_with(OLD_OFFICE) {
        return Err("这是旧的 DOC 格式，或者设有打开密码。请另存为不带密码的 DOCX".into());
    }
    let (mut zip, mut xml) = (modest_zip(bytes, UNPACKED, DAMAGED)?, String::new());
    let part =
        ["word/document.xml", "word/document2.xml"].into_iter().find_map(|name| zip.index_for_name(name));
    zip.by_index(part.ok_or(DAMAGED)?).or(Err(DAMAGED))?.read_to_string(&mut xml).or(Err(DAMAGED))?;
    check_depth(&xml)?;
    let options = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&xml, options).or(Err(DAMAGED))?;
    let is_deleted = |row: &Node| child(*row, "trPr").and_then(|format| child(format, "del")).is_some();
    let rows = document.descendants().filter(|node| name(*node) == "tr" && !is_deleted(node));
    paper::read(&rows.map(cells).collect::<Vec<_>>())
}

/// The parser and our own walk both recurse.
fn check_depth(xml: &str) -> Checked<()> {
    use quick_xml::events::Event;
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(xml), 0_usize);
    while depth <= DEEPEST {
        match reader.read_event().or(Err(DAMAGED))? {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
    Err(DAMAGED.into())
}

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

fn child<'a, 'x>(node: Node<'a, 'x>, wanted: &str) -> Option<Node<'a, 'x>> {
    node.children().find(|child| name(*child) == wanted)
}

fn attribute<'a>(node: Node<'a, '_>, wanted: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == wanted).map(|attribute| attribute.value())
}

fn is_on(switch: Option<Node>) -> bool {
    switch.is_some_and(|switch| !matches!(attribute(switch, "val"), Some("0" | "false" | "off")))
}

/// A content control may stand around a cell.
fn cells(node: Node) -> Vec<String> {
    let of = |child: Node| match name(child) {
        "tc" => vec![text(child)],
        "sdt" | "sdtContent" | "customXml" => cells(child),
        _ => Vec::new(),
    };
    node.children().flat_map(of).collect()
}

fn text(node: Node) -> String {
    let within = || node.children().filter(Node::is_element).map(text).collect::<String>();
    let format = |holder: &str, wanted: &str| child(child(node, holder)?, wanted);
    match name(node) {
        name if UNREAD.contains(&name) => String::new(),
        "t" => node.text().unwrap_or_default().into(),
        "tab" => " ".into(),
        "br" | "cr" => "\n".into(),
        "noBreakHyphen" => "-".into(),
        "p" if format("pPr", "rPr").and_then(|mark| child(mark, "del")).is_some() => within(),
        "p" => within() + "\n",
        "sdt" if is_on(format("sdtPr", "showingPlcHdr")) => String::new(),
        "sdt" if let Some(tick) = format("sdtPr", "checkbox") => mark(is_on(child(tick, "checked"))).into(),
        "checkBox" => mark(is_on(child(node, "checked").or(child(node, "default")))).into(),
        // 带圈字符: a tick laid over a box.
        "instrText" if node.text().is_some_and(|code| code.contains(['√', '✓'])) => mark(true).into(),
        "sym" => {
            let code = attribute(node, "char").and_then(|code| u32::from_str_radix(code, 16).ok());
            code.and_then(char::from_u32)
                .map(|code| symbol(attribute(node, "font").unwrap_or_default(), code))
                .into_iter()
                .collect()
        }
        "r" if is_on(format("rPr", "vanish")) => String::new(),
        "r" => {
            let font =
                format("rPr", "rFonts").and_then(|fonts| attribute(fonts, "ascii")).unwrap_or_default();
            within().chars().map(|code| symbol(font, code)).collect()
        }
        _ => within(),
    }
}

fn mark(is_ticked: bool) -> char {
    if is_ticked { '☑' } else { '□' }
}

/// The boxes of the two symbol fonts, whose codes may be moved up to U+F000.
fn symbol(font: &str, code: char) -> char {
    match (font, u32::from(code).checked_sub(0xF000).unwrap_or(code.into())) {
        ("Wingdings", 0x6E | 0x78 | 0xFC..=0xFE) | ("Wingdings 2", 0x50..=0x54 | 0xA2) => mark(true),
        ("Wingdings", 0x6F..=0x72 | 0xA8) | ("Wingdings 2", 0x2A | 0xA3) => mark(false),
        _ => code,
    }
}
