//! Any text in any name gives a revision and an archive copy of its report.

use crate::lab::{Lab, mentions};

/// Blocks of Unicode: scripts with and without a font, marks, signs, and what is not meant to be printed.
const BLOCKS: [std::ops::Range<u32>; 12] = [
    0x01..0x250,
    0x250..0x530,
    0x590..0x700,
    0x900..0x980,
    0xE00..0xF00,
    0x1D00..0x2000,
    0x2000..0x2400,
    0x2400..0x2C00,
    0x2E00..0x3100,
    0xA700..0xA800,
    0xFB00..0x10000,
    0x1D400..0x1F700,
];

fn any_text(random: &mut fastrand::Rng) -> String {
    let mut text = String::from("N");
    for _ in 0..random.usize(1..40) {
        let block = BLOCKS[random.usize(..BLOCKS.len())].clone();
        text.extend(char::from_u32(random.u32(block)).filter(|c| !"\"\r\n".contains(*c)));
        text.extend(random.choice([Some(' '), Some('a'), None, None]).flatten());
    }
    text
}

/// A sheet with the texts as two materials, an id and the name of a result.
fn sheet([one, other, id, result]: &[String; 4]) -> String {
    format!(
        "Specimen,Material,Load (N),Mass loss (mg),\"{result} (mm)\"\n\
         \"{id}\",\"{one}\",10,5.0,1.11\nA2,\"{one}\",10,5.4,1.23\nB1,\"{other}\",10,8.0,2.35\nB2,\"{other}\",10,8.3,2.47\n"
    )
}

#[track_caller]
fn has_full_archive_copy(lab: &Lab, study: &str) {
    let pdf = String::from_utf8_lossy(&lab.read(&format!("reports/{study}.pdf"))).into_owned();
    assert!(pdf.contains("pdfaid:part"), "{study} is no PDF/A");
    let findings = lab.json(&["show", study])["findings"].to_string();
    assert!(!findings.contains("\"error\""), "{study}: {findings}");
}

#[test]
fn any_text_gives_a_report() {
    let lab = Lab::new();
    let mut random = fastrand::Rng::with_seed(24);
    for study in 0..8 {
        lab.write(&format!("inbox/{study}/m.csv"), sheet(&std::array::from_fn(|_| any_text(&mut random))));
    }
    lab.write("inbox/8/m.csv", sheet(&["PTFE ✕ 2", "〔PA〕 ✖", "नमूना", "x\u{305}\u{20d7}"].map(str::to_owned)));

    lab.ok(&["run"]);
    for study in 0..9 {
        has_full_archive_copy(&lab, &study.to_string());
    }
}

#[test]
fn a_text_of_any_length_gives_a_report() {
    let lab = Lab::new();
    let texts =
        ["long ".repeat(8000), "x".repeat(40_000), "A1".repeat(20_000), "(".repeat(20_000) + &")".repeat(20_000)];
    lab.write("inbox/long/m.csv", sheet(&texts)).ok(&["run"]);
    has_full_archive_copy(&lab, "long");
}

#[test]
fn no_character_is_dropped_unsaid() {
    let lab = Lab::new();
    let texts = ["नमूना", "样品", "A1", "Depth"].map(str::to_owned);
    lab.print_data().write("inbox/s/m.csv", sheet(&texts)).ok(&["run"]);

    let printed = lab.printed("reports/s.pdf");
    mentions(&printed, "नमूना");
    mentions(&printed, "□□");
    mentions(&printed, "A box (□) stands for a character");
}
