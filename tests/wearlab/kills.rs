//! Kills every command that writes at seeded moments, and checks that nothing is lost or doubled.
//!
//! `WEARLAB_KILLS=1000 cargo test --release kills` does it at length.

use std::collections::{HashMap, HashSet};
use std::process::Stdio;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::deliveries::{HOOK, sent};
use crate::lab::{BALANCE, Lab};
use crate::upgrades::old_lab;

const STUDIES: [&str; 2] = ["s0", "s1"];

/// After so many kills a new lab is begun, so that the migration gets its share.
const KILLS_IN_A_LAB: usize = 24;

struct Trial {
    lab: Lab,
    random: fastrand::Rng,
    /// How long each command took when it was last left to end, by its name.
    lengths: HashMap<String, Duration>,
    edits: u32,
    kills: usize,
}

impl Trial {
    /// Starts a command, and kills it at some moment of the time that it takes. It may have ended by then.
    fn interrupt(&mut self, args: &[&str]) {
        let mut command = self.lab.command(args);
        command.env("TMPDIR", self.lab.path("tmp")).stdout(Stdio::null()).stderr(Stdio::null());
        let length =
            self.lengths.get(args[0]).or(self.lengths.get("run")).copied().unwrap_or(Duration::from_millis(30));

        let mut child = command.spawn().unwrap();
        std::thread::sleep(length.mul_f64(self.random.f64()));
        child.kill().unwrap();
        self.kills += usize::from(child.wait().unwrap().code().is_none());
    }

    fn finish(&mut self, args: &[&str]) {
        let started = Instant::now();
        let output = self.lab.command(args).env("TMPDIR", self.lab.path("tmp")).output().unwrap();
        assert!(output.status.success(), "{args:?}: {output:?}");
        let length = self.lengths.entry(args[0].to_owned()).or_default();
        *length = started.elapsed().max(*length / 2);
    }

    fn edit(&mut self) {
        self.edits += 1;
        for study in STUDIES {
            self.lab
                .write(&format!("inbox/{study}/a.csv"), BALANCE.replace("8.0382", &format!("8.03{:02}", self.edits)));
        }
    }

    fn state(&self, study: &str) -> Value {
        self.lab.json(&["query", &format!("SELECT state FROM studies WHERE study = '{study}'")])[0]["state"].clone()
    }

    /// One edit, approval and withdrawal, each interrupted and then carried through.
    fn round(&mut self) {
        let study = STUDIES[self.random.usize(..2)];
        let processing = if self.random.bool() { "run" } else { "watch" };
        self.edit();
        self.interrupt(&[processing]);
        for name in self.lab.names("reports").iter().filter(|name| name.starts_with('s') && name.ends_with(".pdf")) {
            assert_eq!(self.lab.json(&["verify", &format!("reports/{name}")])["genuine"], true);
        }
        self.finish(&["run"]);

        let approve = ["approve", study, "--by", "Manager"];
        let withdraw = ["withdraw", study, "--by", "Manager", "--reason", "A trial"];
        for (args, state) in [(&approve[..], "issued"), (&withdraw[..], "withdrawn")] {
            self.interrupt(args);
            if self.state(study) != state {
                self.finish(args);
            }
            // The next run delivers what was left, which a withdrawal would drop.
            self.finish(&["run", "--quiet"]);
        }
    }

    fn check(&self) {
        let lab = &self.lab;
        let rounds = self.edits as usize;
        let verdict = lab.json(&["audit"]);
        assert!(
            verdict["problems"].as_array().unwrap().iter().all(|problem| problem["kind"] != "tampered"),
            "{verdict}"
        );

        // The old database had four revisions and one approval.
        let counts = lab
            .json(&["query", "SELECT count(*) AS r, count(approved_by) AS a, count(withdrawn_by) AS w FROM history"]);
        assert_eq!(counts, json!([{ "r": 4 + 2 * rounds, "a": 1 + rounds, "w": rounds }]));
        assert_eq!(lab.names("reports/issued").len(), 1 + rounds);

        let deliveries = sent(lab);
        assert_eq!((deliveries.len(), deliveries.iter().collect::<HashSet<_>>().len()), (3 * rounds, 3 * rounds));
        let litter =
            ["", "reports", "tmp"].iter().flat_map(|folder| lab.names(folder)).filter(|name| name.ends_with(".tmp"));
        assert_eq!(litter.collect::<Vec<_>>(), Vec::<String>::new());
    }
}

#[test]
fn kills_lose_and_double_nothing() {
    let wanted: usize = std::env::var("WEARLAB_KILLS").map_or(10, |count| count.parse().unwrap());
    let mut kills = 0;
    let mut seed = 0;
    while kills < wanted {
        seed += 1;
        let lab = old_lab();
        lab.write("wearlab.toml", format!("{HOOK}[watch]\nsettle_seconds = 0")).write("tmp/.keep", "");
        let mut trial =
            Trial { lab, random: fastrand::Rng::with_seed(seed), lengths: Default::default(), edits: 0, kills: 0 };

        for _ in 0..2 {
            trial.interrupt(&["run"]);
        }
        trial.finish(&["run"]);
        while trial.kills < KILLS_IN_A_LAB.min(wanted - kills) {
            trial.round();
        }
        trial.check();
        kills += trial.kills;
    }
    println!("{kills} kills in {seed} labs");
}
