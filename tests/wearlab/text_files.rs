//! One table, in each of the ways that text files are written.

use serde_json::json;

use crate::lab::{BALANCE, Lab, column, finding, is_balance, mentions, row, sheet, study};

#[test]
fn encodings_are_told_from_the_bytes() {
    let text = BALANCE.replace("PTFE", "Teflón").replace("cm3", "cm³");
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        text.chars().map(|c| c as u8).collect(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        let result = study(&[("data.csv", bytes)]);
        is_balance(&result, &index.to_string());
        assert_eq!(result["specimens"][0]["material"], "Teflón");
    }
}

#[test]
fn delimiters_line_ends_and_decimal_marks_make_no_difference() {
    let with = |delimiter: &str, mark: &str| BALANCE.replace(',', "\0").replace('.', mark).replace('\0', delimiter);
    let quoted =
        |text: String| text.lines().map(|line| format!("\"{}\"\n", line.replace('|', "\",\""))).collect::<String>();
    let variants = [
        with(";", ","),
        with(";", "."),
        with("\t", ","),
        with("|", "."),
        with(", ", "."),
        with("   ", "."),
        with(" ", "."),
        with(" ", ","),
        format!("sep=;\n{}", with(";", ",")),
        quoted(with("|", ",")),
        BALANCE.replace('\n', "\r"),
        BALANCE.replace('\n', "\r\n").replacen("\r\n", "\r", 2),
        BALANCE.replace("Initial mass (g)", "\"Initial mass\n(g)\""),
        BALANCE.replace("500,8", "５００,8"),
    ];
    for text in variants {
        is_balance(&sheet(&text), &text);
    }
}

#[test]
fn an_id_with_a_space_stays_whole_among_spaces() {
    let result = sheet(
        "Specimen  Load (N)  Before (g)  After (g)\nPR 1      10        8.0432      8.0382\nPR2       20        8.0432      8.0352",
    );
    assert_eq!(column(&result, "specimens", "id"), json!(["PR 1", "PR2"]));
    assert_eq!(column(&result, "specimens", "mass_loss_mg"), json!([5.0, 8.0]));
}

#[test]
fn a_stray_number_among_spaces_does_not_shift_its_row() {
    for gap in [" ", "  "] {
        let result = sheet(
            &"Specimen|Load (N)|Before (g)|After (g)\nA|10|8.0432|8.0382|7\nB|20|8.0432|8.0352".replace('|', gap),
        );
        assert_eq!(column(&result, "specimens", "id"), json!(["A", "B"]));
        assert_eq!(finding(&result, "bad-value")["location"], "line 2");
    }
}

#[test]
fn names_and_units_may_be_spelt_in_many_ways() {
    let variants = [
        "Densidad: 2000 kg/m³\nPESO FINAL (gr);Nº de probeta;Carga [N];peso_inicial_mg;Distancia, km\n8,0382;A1;10;8.043,2;0,5\n7,9389;A2;20;7.946,9;0,5",
        "Densidade (g/cm3),2\nAmostra,Força normal (mN),Distância (m),Massa inicial (g),Massa após (g)\nA1,10000,500,8.0432,8.0382\nA2,20000,500,7.9469,7.9389",
        "Density,2,g/cc\nID,Fn,Sliding distance,m0,mf\n,N,m,g,g\nA1,10,500,8.0432,8.0382\nA2,20,500,7.9469,7.9389",
        "Density (gm/cc),2\nSpecimen,Load/N,Distance/m,m0/g,m1/g\nA1,10,500,8.0432,8.0382\nA2,20,500,7.9469,7.9389",
        "Sample,Load,Distance,Before,After,Density\nA1,10 N,0.5 km,8.0432 g,8038.2 mg,2 g/cm3\nA2,0.02 kN,500 m,7.9469 g,7.9389 g,2 g/cm3",
    ];
    for text in variants {
        let result = sheet(text);
        is_balance(&result, text);
        assert_eq!(result["findings"], json!([]), "{text}");
    }
    let us =
        sheet("Specimen,Load (lbf),Distance (ft),Mass loss (mg)\nA1,10,1000,−1.5\nA2,2 kgf,1000,3\nA3,500 gf,1000,3");
    assert_eq!(column(&us, "specimens", "load_n"), json!([44.482216152605, 19.6133, 4.903325]));
    assert_eq!(json!([us["specimens"][0]["distance_m"], us["specimens"][0]["mass_loss_mg"]]), json!([304.8, -1.5]));
}

#[test]
fn an_assumed_unit_is_a_note() {
    let result = sheet(&BALANCE.replace("Load (N)", "Load"));
    is_balance(&result, "no unit");
    mentions(&finding(&result, "assumed-unit")["message"], "“Load” has no unit, and was read in N");
}

#[test]
fn an_ambiguous_number_is_not_guessed_and_a_setting_settles_it() {
    let text = "Specimen\tDistance (m)\tMass loss (mg)\nA1\t1,250\t5\n";
    let fault = sheet(text);
    mentions(&finding(&fault, "bad-value")["hint"], "decimal_mark");
    assert_eq!(fault["specimens"][0]["distance_m"], json!(null));
    for (mark, distance) in [("point", 1250.0), ("comma", 1.25)] {
        let result = study(&[("a.tsv", text), ("study.toml", &format!("decimal_mark = \"{mark}\""))]);
        assert_eq!(result["specimens"][0]["distance_m"], distance);
    }
    assert_eq!(sheet(&text.replace("\t5", "\t5.5"))["specimens"][0]["distance_m"], 1250.0);
}

#[test]
fn masses_with_three_decimal_commas_are_read_with_a_note() {
    let result = sheet("Probeta;Masa inicial (g);Masa final (g)\nA1;8,043;8,038\nA2;7,947;7,939\n");
    assert_eq!(column(&result, "specimens", "mass_loss_mg"), json!([5.0, 8.0]));
    mentions(&finding(&result, "assumed-value")["hint"], "decimal_mark");
}

#[test]
fn the_format_is_told_by_content() {
    let cells = |line: &str, open: &str, close: &str| {
        line.split(',').map(|cell| format!("{open}{cell}{close}")).collect::<String>()
    };
    let html: String =
        BALANCE.lines().map(|line| format!("<TR>{}", cells(line, "<td class=x><b>", "&nbsp;</b>"))).collect();
    let xml: String = BALANCE
        .lines()
        .map(|line| format!("<Row>{}</Row>", cells(line, "<Cell><Data ss:Type=\"String\">", "</Data></Cell>")))
        .collect();
    let variants = [
        format!(
            "<html><head><style>td {{ x: 1 }}</style></head><body><h1>Masses</h1><table>{html}</table></body></html>"
        ),
        format!(
            "<?xml version=\"1.0\"?><Workbook><Worksheet ss:Name=\"M\"><Table>{xml}</Table></Worksheet></Workbook>"
        ),
        BALANCE.replace(',', "\t"),
    ];
    for text in variants {
        is_balance(&study(&[("export.xls", &text)]), &text);
    }
}

#[test]
fn balance_strings_are_read_and_unsettled_ones_flagged() {
    let with = |before: &str, after: &str| sheet(&BALANCE.replace("8.0432", before).replace("8.0382", after));
    is_balance(&with("S S     8.0432 g", "N     +   8.038[2] g"), "Mettler Toledo and Sartorius");
    is_balance(&with("ST,+008.0432  g", "\"ST,+008.0382  g\""), "A&D");
    for unsettled in ["S D     8.0432 g", "US,+008.0432  g", "8.0432 g ?"] {
        let result = with(unsettled, "8.0382");
        assert_eq!(finding(&result, "unsettled-reading")["specimen"], "A1", "{unsettled}");
        assert_eq!(result["specimens"][0]["mass_loss_mg"], 5.0);
    }
    mentions(&finding(&with("OL,+999999E+19", "8.0382"), "bad-value")["message"], "overload");
}

#[test]
fn a_layout_reads_a_table_that_was_not_understood() {
    let text = "Monster,Voor,Daarna\nA1,8.0432,8.0382\nA2,7.9469,7.9389\n";
    let result = sheet(text);
    let unknown = finding(&result, "unrecognised-file");
    mentions(&unknown["message"], "“Monster”, “Voor” and “Daarna”");
    mentions(&unknown["hint"], "reading page");

    let layout =
        "[[table]]\n[table.columns]\nMonster = 'specimen'\nVoor = 'mass_before (g)'\nDaarna = 'mass_after (g)'";
    let mapped = study(&[("data.csv", text), ("dutch.layout.toml", layout)]);
    assert_eq!(column(&mapped, "specimens", "mass_loss_mg"), json!([5.0, 8.0]));
}

#[test]
fn the_labs_own_names_and_materials_are_used() {
    let lab = Lab::new();
    lab.write("wearlab.toml", "[names]\nmass_before = [\"Inweging\"]\n[materials.PTFE]\ndensity = \"2 g/cm3\"");
    let text = BALANCE.replace("Initial mass", "Inweging").replace("Density,2 g/cm3\n", "");
    lab.write("inbox/exact/a.csv", &text).write("inbox/filled/a.csv", text.replace("PTFE", "PTFE + 25 % glass"));
    let result = lab.json(&["check", "inbox/exact"]);
    is_balance(&result, "lab names");
    assert_eq!(finding(&result, "assumed-value")["source"], "wearlab.toml");
    mentions(&finding(&lab.json(&["check", "inbox/filled"]), "missing-input")["message"], "density");
}

#[test]
fn check_shows_how_each_column_was_understood() {
    let lab = Lab::new();
    lab.write(
        "a.csv",
        "No.,Specimen,Load,Mass loss (g),Seen\n1,A1,10,0.005,grooves\n2,A2,10,0.007,pits\n,Mean,,0.006,\n",
    );
    let shown = lab.ok(&["check", "a.csv"]).stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    mentions(&shown, "No. ignored: it only counts the rows");
    mentions(&shown, "Load load N (assumed) Mass loss (g) mass loss g Seen ignored: labels or remarks");
    mentions(&shown, "summary rows, not used: line 4");
    assert!(!lab.path("wearlab.db").exists());
}

#[test]
fn documents_and_photos_are_attachments_without_a_warning() {
    let photo = std::fs::read(crate::lab::project("tests/data/photo.png")).unwrap();
    let files: [(&str, &[u8]); 5] = [
        ("a.csv", BALANCE.as_bytes()),
        ("order.pdf", b"%PDF-1.4"),
        ("scar.png", &photo),
        ("remarks.txt", b"The second pin was\nturned on 3 May, by hand."),
        ("~$a.xlsx", b"lock"),
    ];
    let result = study(&files);
    is_balance(&result, "attachments");
    assert_eq!(column(&result, "sources", "kind"), json!(["data", "attachment", "attachment", "photo"]));
    assert_eq!(row(&result, "sources", json!({ "path": "order.pdf" }))["size"], 8);
}
