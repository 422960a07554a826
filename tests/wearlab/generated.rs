//! Seeded synthetic tables whose design is known. Each is read rightly or asked about, and few are asked about.

use fastrand::Rng;
use serde_json::Value;

use crate::lab::sheet;

/// Some of these words are in the vocabulary, and some are not.
const FACTORS: [(&str, [&str; 4]); 7] = [
    ("Load (N)", ["4", "8", "12", "16"]),
    ("Material", ["POM", "PBT", "PPS", "PAI"]),
    ("Grease", ["lithium", "urea", "calcium", "clay"]),
    ("Dimple area (%)", ["0", "5", "10", "20"]),
    ("Wraps", ["1", "2", "3", "4"]),
    ("Sieve", ["40", "70", "140", "270"]),
    ("Curing time (h)", ["1", "3", "6", "12"]),
];
const RESULTS: [&str; 4] = ["Wear depth (µm)", "Mass loss (mg)", "Lip wear (µm)", "Abrasion (mm3)"];
const IDS: [&str; 4] = ["Specimen", "Seal", "Sleeve", "Marking"];
const AXES: [&str; 4] = ["Cycles", "Pass", "Running time (h)", "Batches pumped"];
const READINGS: [&str; 4] = ["Trace", "Reading", "Spot", "Clock"];
const COUNTERS: [&str; 3] = ["No.", "Row", "Ticket"];
const REPLICATES: [&str; 3] = ["Replicate", "Trial", "Go"];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Design {
    Factorial,
    LatinSquare,
    Curves,
    Readings,
}

struct Table {
    /// Each column, with its header first.
    columns: Vec<Vec<String>>,
    /// The level of each factor, for each specimen.
    plan: Vec<Vec<usize>>,
    /// The result of each specimen.
    results: Vec<f64>,
}

impl Table {
    fn add<T: ToString>(&mut self, header: &str, values: impl Iterator<Item = T>) {
        self.columns.push([header.to_owned()].into_iter().chain(values.map(|value| value.to_string())).collect());
    }

    fn csv(&self) -> String {
        let line = |row: usize| self.columns.iter().map(|column| column[row].as_str()).collect::<Vec<_>>().join(",");
        (0..self.columns[0].len()).map(|row| line(row) + "\n").collect()
    }

    /// The share of the variation that each factor explains, in percent and in rising order.
    fn shares(&self) -> Vec<f64> {
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let grand = mean(&self.results);
        let total: f64 = self.results.iter().map(|result| (result - grand).powi(2)).sum();

        let mut shares = Vec::new();
        for factor in 0..self.plan[0].len() {
            let mean_at = |level: usize| {
                let alike = self.plan.iter().zip(&self.results).filter(|(levels, _)| levels[factor] == level);
                mean(&alike.map(|(_, result)| *result).collect::<Vec<_>>())
            };
            let between: f64 = self.plan.iter().map(|levels| (mean_at(levels[factor]) - grand).powi(2)).sum();
            shares.push(100.0 * between / total);
        }
        shares.sort_by(f64::total_cmp);
        shares
    }
}

fn plan(design: Design, random: &mut Rng) -> Vec<Vec<usize>> {
    if design == Design::LatinSquare {
        return (0..16).map(|cell| vec![cell / 4, cell % 4, (cell / 4 + cell) % 4]).collect();
    }
    let mut cells = vec![Vec::new()];
    for _ in 0..random.usize(1..=2) {
        let levels = random.usize(2..=3);
        cells =
            cells.iter().flat_map(|cell| (0..levels).map(move |level| [cell.clone(), vec![level]].concat())).collect();
    }
    cells.into_iter().flat_map(|cell| vec![cell; 3]).collect()
}

fn table(design: Design, random: &mut Rng) -> Table {
    let plan = plan(design, random);
    let rows_each = if matches!(design, Design::Curves | Design::Readings) { random.usize(4..=5) } else { 1 };
    let rows = 0..plan.len() * rows_each;
    let turn = |row: usize| row % rows_each + 1;

    // Each level adds a third to the wear, and each specimen and each reading scatter by some percent.
    let mut values = Vec::new();
    for levels in &plan {
        let wear = 20.0 * 1.33_f64.powi(levels.iter().sum::<usize>() as i32) * (0.95 + 0.1 * random.f64());
        for turn in 1..=rows_each {
            let grown = if design == Design::Curves { turn as f64 / rows_each as f64 } else { 1.0 };
            values.push((wear * grown * (0.97 + 0.06 * random.f64()) * 100.0).round() / 100.0);
        }
    }
    let result = |own: &[f64]| {
        if design == Design::Curves { own[rows_each - 1] } else { own.iter().sum::<f64>() / rows_each as f64 }
    };
    let mut table =
        Table { columns: Vec::new(), plan: plan.clone(), results: values.chunks(rows_each).map(result).collect() };

    if random.bool() {
        table.add(random.choice(COUNTERS).unwrap(), rows.clone().map(|row| row + 1));
    }
    if rows_each > 1 || random.bool() {
        let step = random.choice([1, 137]).unwrap();
        table.add(random.choice(IDS).unwrap(), rows.clone().map(|row| format!("V{}", (row / rows_each + 1) * step)));
    }
    let mut factors = FACTORS;
    random.shuffle(&mut factors);
    for (factor, (header, levels)) in factors.into_iter().take(plan[0].len()).enumerate() {
        table.add(header, rows.clone().map(|row| levels[plan[row / rows_each][factor]]));
    }
    match design {
        Design::Curves => table.add(random.choice(AXES).unwrap(), rows.map(|row| 50 * turn(row))),
        Design::Readings => table.add(random.choice(READINGS).unwrap(), rows.map(turn)),
        Design::Factorial if random.bool() => {
            table.add(random.choice(REPLICATES).unwrap(), rows.map(|row| row % 3 + 1))
        }
        _ => {}
    }

    let header = random.choice(RESULTS).unwrap();
    table.add(header, values.iter());
    if rows_each == 1 && random.bool() {
        table.add(
            &format!("SD of {header}"),
            values.iter().map(|value| format!("{:.2}", value * (0.02 + 0.08 * random.f64()))),
        );
    }
    table
}

fn is_right(table: &Table, result: &Value) -> bool {
    let rows = |list: &str| result[list].as_array().unwrap();
    let main_effects = rows("anova").iter().filter(|term| term["is_interaction"] == false);
    let mut found: Vec<f64> = main_effects.filter_map(|term| term["contribution_percent"].as_f64()).collect();
    found.sort_by(f64::total_cmp);

    let shares = table.shares();
    let has_shares =
        found.len() == shares.len() && found.iter().zip(shares).all(|(found, share)| (found - share).abs() < 1e-6);
    rows("specimens").len() == table.plan.len() && rows("designs").len() == 1 && has_shares
}

#[test]
fn a_table_is_read_by_its_design_or_asked_about() {
    const TABLES: usize = 120;
    let mut random = Rng::with_seed(25);
    let mut right = 0;
    let mut asked = 0;
    for design in
        [Design::Factorial, Design::LatinSquare, Design::Curves, Design::Readings].into_iter().cycle().take(TABLES)
    {
        let table = table(design, &mut random);
        let result = sheet(&table.csv());
        let is_asked =
            result["findings"].as_array().unwrap().iter().any(|finding| finding["code"] == "unconfirmed-reading");
        assert!(is_right(&table, &result) || is_asked, "wrong, and not asked about:\n{}", table.csv());

        right += usize::from(is_right(&table, &result));
        asked += usize::from(is_asked);
    }
    assert!(right * 10 >= TABLES * 9 && asked * 4 <= TABLES, "{right} are right, and {asked} asked about");
}
