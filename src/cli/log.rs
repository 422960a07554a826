//! Progress and messages, on standard error: one line for each event, as text or as JSON.

use std::io::{IsTerminal, Write};
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;
use serde_json::{Value, json};

use super::print::plain;
use crate::base::variant::name_of;
use crate::pipeline::worker::OnProgress;

#[derive(Debug, Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum LogFormat {
    #[default]
    Text,
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Urgency {
    Debug,
    Info,
    Warning,
    Error,
}

#[derive(Clone)]
pub struct Logger {
    least: Urgency,
    format: LogFormat,
    /// Whether each line of text begins with the time, as a watcher's do.
    timed: bool,
    bar: ProgressBar,
}

fn json_line(level: Urgency, study: Option<&str>, message: &str, fields: &Value) -> String {
    let mut line =
        json!({ "time": format!("{:.3}", jiff::Timestamp::now()), "level": level, "study": study, "message": message });
    for (key, value) in fields.as_object().into_iter().flatten() {
        line[key] = value.clone();
    }
    line.to_string()
}

impl Logger {
    pub fn new(quiet: bool, verbose: bool, format: LogFormat, timed: bool) -> Logger {
        let least = if quiet {
            Urgency::Warning
        } else if verbose {
            Urgency::Debug
        } else {
            Urgency::Info
        };
        Logger { least, format, timed, bar: ProgressBar::hidden() }
    }

    /// `fields` are added to a JSON line.
    pub fn write(&self, level: Urgency, study: Option<&str>, message: &str, fields: Value) {
        if level < self.least {
            return;
        }
        let line = match self.format {
            LogFormat::Json => json_line(level, study, message, &fields),
            LogFormat::Text => self.text_line(level, study, message),
        };
        // There is nowhere to report that the log cannot be written.
        self.bar.suspend(|| std::io::stderr().write_all((line + "\n").as_bytes()).ok());
    }

    fn text_line(&self, level: Urgency, study: Option<&str>, message: &str) -> String {
        let mut line = String::new();
        if self.timed {
            line += &jiff::ZonedDateTime::now().strftime("%F %T ").to_string();
        }
        if level >= Urgency::Warning {
            line += &format!("{}: ", name_of(level));
        }

        // Only a command's own error may run over several lines; a study's line may hold what a user wrote.
        match study {
            Some(study) => line + &format!("{}: {}", plain(study), plain(message)),
            None => line + &message.lines().map(plain).collect::<Vec<_>>().join("\n"),
        }
    }

    pub fn debug(&self, study: Option<&str>, message: &str) {
        self.write(Urgency::Debug, study, message, Value::Null);
    }

    pub fn info(&self, study: Option<&str>, message: &str) {
        self.write(Urgency::Info, study, message, Value::Null);
    }

    pub fn warn(&self, study: Option<&str>, message: &str) {
        self.write(Urgency::Warning, study, message, Value::Null);
    }

    pub fn error(&self, study: Option<&str>, message: &str) {
        self.write(Urgency::Error, study, message, Value::Null);
    }

    /// Shows how much of one large file has been read, behind the bar.
    pub fn file_progress(&self) -> OnProgress {
        let bar = self.bar.clone();
        Arc::new(move |file, share| {
            let name: String = file.chars().filter(|c| !c.is_control()).collect();
            bar.set_prefix(if share < 1.0 { format!("{name} {:.0} %", 100.0 * share) } else { String::new() });
        })
    }

    /// Does some work under a progress bar, which shows only on a terminal and only if the work lasts.
    pub fn with_progress<T>(&self, what: &'static str, length: usize, work: impl FnOnce(&ProgressBar) -> T) -> T {
        if self.format == LogFormat::Json || self.least > Urgency::Info || !std::io::stderr().is_terminal() {
            return work(&self.bar);
        }
        let style = ProgressStyle::with_template("{spinner} {msg} [{bar:30}] {pos}/{len} {elapsed} {prefix}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        self.bar.reset();
        self.bar.set_style(style.progress_chars("=> "));
        self.bar.set_length(length as u64);
        self.bar.set_message(what);

        // A thread shows the bar after a moment, and keeps it moving until the work has ended.
        let (ended, waiting) = std::sync::mpsc::channel::<()>();
        let outcome = std::thread::scope(|scope| {
            scope.spawn(move || {
                let goes_on = |millis| {
                    waiting.recv_timeout(Duration::from_millis(millis))
                        == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
                };
                if goes_on(400) {
                    self.bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                while goes_on(100) {
                    self.bar.tick();
                }
            });
            let _ended = ended;
            work(&self.bar)
        });
        self.bar.finish_and_clear();
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
        outcome
    }
}
