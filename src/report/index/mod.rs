//! The index of a lab's reports: one page that needs no server, no network and, but for its filters, no script.

use std::collections::BTreeSet;

use jiff::Timestamp;

use super::html::{Html, link_to};
use crate::base::finding::{Severity, Status};
use crate::base::variant::name_of;
use crate::base::wording::{Phrase, Wording, say};
use crate::model::settings::Settings;

/// How every index begins, by which it is told from a page of the lab's own.
pub const SIGNATURE: &str = "<!doctype html>\n<!-- Written by wearlab, and replaced after each change. -->\n";

/// The attribute that holds when the inbox was last looked at.
const LOOKED: &str = "data-looked";

/// So many studies are laid out at first, which keeps the page quick however many there are.
const FIRST_SHOWN: usize = 100;

/// Something that a person should see to.
pub struct Remark {
    pub severity: Severity,
    pub text: String,
}

/// A link to a report, by its path within the folder of reports.
pub struct Link {
    pub path: String,
    pub label: String,
    /// It has been replaced or withdrawn.
    pub is_void: bool,
}

pub struct Entry {
    pub name: String,
    pub title: Option<String>,
    pub customer: Option<String>,
    pub materials: Option<String>,
    /// `2025-03-14`.
    pub date: String,
    /// The key of its report's state: `draft`, `issued`, `withdrawn` or `retired`.
    pub state: String,
    pub status: Status,
    /// What it found, in a line.
    pub result: String,
    pub remarks: Vec<Remark>,
    pub needs_attention: bool,
    pub links: Vec<Link>,
}

/// A study that has no report for its files as they are.
pub struct Waiting {
    pub name: String,
    pub reason: Remark,
}

pub struct Index {
    /// The newest first.
    pub entries: Vec<Entry>,
    pub waiting: Vec<Waiting>,
    pub is_watched: bool,
    pub looked: Option<Timestamp>,
    /// What is wrong with the inbox or the disk.
    pub faults: Vec<Remark>,
}

/// When the inbox was last looked at, according to the beginning of an earlier page.
pub fn looked_in(page: &str) -> Option<Timestamp> {
    page.split_once(LOOKED)?.1.split('"').nth(1)?.parse().ok()
}

pub fn page(index: &Index, settings: &Settings) -> String {
    let wording = settings.language.wording();
    let mut html = Html::default();
    let looked = index.looked.map(|time| format!("{time:.0}")).unwrap_or_default();
    let title = match &settings.lab.name {
        Some(lab) => format!("{} · {lab}", wording.word("index.title")),
        None => say!(wording, "index.title"),
    };

    html.markup(SIGNATURE).open("html", &[("lang", settings.language.code()), (LOOKED, &looked)]);
    html.markup(include_str!("head.html")).element("title", &[], &title);
    html.markup("<style>").markup(include_str!("page.css")).markup("</style>\n<body>");

    letterhead(&mut html, index, settings);
    waiting(&mut html, index, wording);
    filters(&mut html, &index.entries, wording);
    studies(&mut html, &index.entries, wording);

    html.element("footer", &[], &say!(wording, "index.made", version = crate::VERSION));
    html.markup("<script>").markup(include_str!("page.js")).markup("</script>\n</body></html>\n");
    html.finish()
}

fn remark(html: &mut Html, remark: &Remark) {
    html.element("p", &[("class", &format!("remark {}", name_of(remark.severity)))], &remark.text);
}

fn letterhead(html: &mut Html, index: &Index, settings: &Settings) {
    let wording = settings.language.wording();
    html.open("header", &[]);
    if let Some(lab) = &settings.lab.name {
        html.element("p", &[("class", "lab")], lab);
    }
    html.element("h1", &[], wording.word("index.title"));

    let mut sentences = vec![say!(wording, if index.is_watched { "index.watched" } else { "index.unwatched" })];
    if let Some(looked) = index.looked {
        let time = looked.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime("%F %H:%M").to_string();
        sentences.push(say!(wording, "index.looked", time = time));
    }
    html.element("p", &[("class", "watcher")], &sentences.join(" "));
    if index.is_watched {
        html.element(
            "p",
            &[("id", "silent"), ("class", "remark warning"), ("hidden", "")],
            wording.word("index.silent"),
        );
    }
    for fault in &index.faults {
        remark(html, fault);
    }
    html.close("header");
}

fn waiting(html: &mut Html, index: &Index, wording: &Wording) {
    if index.waiting.is_empty() {
        return;
    }
    html.open("section", &[("id", "waiting")]).element("h2", &[], wording.word("index.waiting"));
    for study in index.waiting.iter().take(FIRST_SHOWN) {
        html.open("div", &[]).element("b", &[], &study.name);
        remark(html, &study.reason);
        html.close("div");
    }
    if index.waiting.len() > FIRST_SHOWN {
        html.element("p", &[], &say!(wording, "word.more", n = index.waiting.len() - FIRST_SHOWN));
    }
    html.close("section");
}

/// The states and statuses that the page can filter by. Each has its word in `[index]`.
const STATE_CHOICES: &[&str] =
    &["any", "attention", "draft", "issued", "withdrawn", "retired", "ok", "review", "error"];

fn filters(html: &mut Html, entries: &[Entry], wording: &Wording) {
    html.open("form", &[("id", "filters"), ("role", "search"), ("hidden", "")]);
    let fields = [
        ("text", "search", "index.text"),
        ("material", "search", "index.material"),
        ("customer", "search", "index.customer"),
        ("since", "date", "index.since"),
        ("until", "date", "index.until"),
    ];
    for (id, kind, label) in fields {
        html.open("label", &[]).element("span", &[], wording.word(label));
        html.open("input", &[("id", id), ("type", kind), ("list", &format!("{id}s"))]).close("label");
    }

    html.open("label", &[]).element("span", &[], wording.word("index.state")).open("select", &[("id", "state")]);
    for &choice in STATE_CHOICES {
        html.element("option", &[("value", choice)], &wording.say(&Phrase::entry("index", choice)));
    }
    html.close("select").close("label").close("form");

    let materials = entries.iter().filter_map(|entry| entry.materials.as_deref()).flat_map(|names| names.split(", "));
    let customers = entries.iter().filter_map(|entry| entry.customer.as_deref());
    for (id, names) in [("materials", materials.collect::<BTreeSet<_>>()), ("customers", customers.collect())] {
        html.open("datalist", &[("id", id)]);
        for name in names {
            html.open("option", &[("value", name)]);
        }
        html.close("datalist");
    }
}

fn studies(html: &mut Html, entries: &[Entry], wording: &Wording) {
    let counts = wording.word("index.counts");
    html.element("p", &[("id", "count"), ("role", "status"), ("data-wording", counts)], "");
    if entries.is_empty() {
        html.element("p", &[], wording.word("index.empty"));
    }

    html.open("main", &[("data-first-shown", &FIRST_SHOWN.to_string())]);
    for (position, entry) in entries.iter().enumerate() {
        study(html, entry, position < FIRST_SHOWN, wording);
    }
    html.close("main").element("button", &[("id", "more"), ("hidden", "")], wording.word("index.more"));
}

fn study(html: &mut Html, entry: &Entry, is_shown: bool, wording: &Wording) {
    let state = entry.state.as_str();
    let status = name_of(entry.status);
    let states = format!("{state} {status}{}", if entry.needs_attention { " attention" } else { "" });
    let customer = entry.customer.as_deref().unwrap_or_default();
    let materials = entry.materials.as_deref().unwrap_or_default();
    let mut attributes = vec![
        ("data-states", states.as_str()),
        ("data-date", &entry.date),
        ("data-customer", customer),
        ("data-material", materials),
    ];
    if !is_shown {
        attributes.push(("hidden", ""));
    }
    html.open("article", &attributes);

    // What it is.
    html.open("div", &[]).element("h3", &[], &entry.name);
    if let Some(title) = &entry.title {
        html.markup(" ").element("p", &[("class", "title")], title);
    }
    let facts: Vec<&str> =
        [entry.date.as_str(), customer, materials].into_iter().filter(|fact| !fact.is_empty()).collect();
    html.markup(" ").element("p", &[("class", "facts")], &facts.join(" · ")).close("div");

    // What it found.
    html.markup(" ").open("div", &[]).element("p", &[], &entry.result);
    for own in &entry.remarks {
        remark(html.markup(" "), own);
    }
    html.close("div");

    // Where it stands.
    html.markup(" ").open("div", &[("class", "reports")]).element(
        "p",
        &[("class", &format!("state {state}"))],
        &wording.say(&Phrase::entry("index", state)),
    );
    for link in &entry.links {
        html.markup(" ").element(
            "a",
            &[("href", &link_to(&link.path)), ("class", if link.is_void { "void" } else { "valid" })],
            &link.label,
        );
    }
    html.close("div").close("article").markup("\n");
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_state_has_its_word() {
        crate::base::wording::assert_has_entries("index", super::STATE_CHOICES);
    }
}
