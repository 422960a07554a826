//! Takes out the lines that sum up those above them.
//!
//! A label alone never decides, since "MAX phase 1" and "Total 10W-40" are things that get tested. Nor do values alone,
//! since a reading may equal the mean by chance. A summary has both: its numbers are a statistic of the lines above,
//! and it is labelled as that statistic, or lacks a cell that all those lines have.

use crate::base::maths::{Extent, Tally};
use crate::base::text::folded;
use crate::base::vocabulary::{Marker, Statistic, VOCABULARY};
use crate::input::formats::Marks;
use crate::input::recognise::cells::Placed;
use crate::input::recognise::grid::{Grid, GridLine};
use crate::input::recognise::numbers::{Number, Numbers};
use crate::model::study::Field;

/// For so many labelled lines, the lines of the group that they name are searched. The limit keeps the time linear.
const MOST_SEARCHES: usize = 200;

/// A grid without its summaries.
pub struct Summaries {
    pub grid: Grid,
    pub removed: Vec<GridLine>,
    /// The labels of lines that call themselves a statistic, but are none. Those lines stay in the grid.
    pub doubtful: Vec<Placed>,
}

/// The running statistics of one column.
#[derive(Debug, Clone, Default)]
struct Column {
    tally: Tally,
    /// The first values, for a median.
    values: Vec<f64>,
    /// The lines that have anything in this column.
    filled: usize,
}

impl Column {
    const MOST_VALUES: usize = 500;

    fn push(&mut self, value: f64) {
        self.tally.push(value);
        if self.values.len() < Self::MOST_VALUES {
            self.values.push(value);
        }
    }

    /// What a statistic may be printed as: spreadsheets offer each measure of scatter for a sample and for a whole.
    fn results(&self, statistic: Statistic) -> Vec<f64> {
        let Some(Extent { mean, min, max }) = self.tally.extent() else { return Vec::new() };
        let count = self.tally.count;
        let variances = [count - 1.0, count].map(|df| self.tally.squared_deviations() / df);
        let deviations = variances.map(f64::sqrt);
        match statistic {
            Statistic::Mean => vec![mean],
            Statistic::Sum => vec![mean * count],
            Statistic::Deviation => deviations.to_vec(),
            Statistic::Variance => variances.to_vec(),
            Statistic::Least => vec![min],
            Statistic::Greatest => vec![max],
            Statistic::Range => vec![max - min],
            Statistic::Count => vec![count],
            Statistic::Variation => deviations.iter().flat_map(|sd| [sd / mean, 100.0 * sd / mean]).collect(),
            Statistic::Error => {
                let widths = [1.0, 1.96, student_975(count - 1.0)];
                deviations.iter().flat_map(|sd| widths.map(|width| width * sd / count.sqrt())).collect()
            }
            Statistic::Median => {
                let mut sorted = self.values.clone();
                sorted.sort_by(f64::total_cmp);
                vec![(sorted[sorted.len() / 2] + sorted[(sorted.len() - 1) / 2]) / 2.0]
            }
        }
    }
}

/// The half width of a 95 % interval in standard errors.
fn student_975(df: f64) -> f64 {
    use statrs::distribution::{ContinuousCDF, StudentsT};
    StudentsT::new(0.0, 1.0, df.min(1000.0)).map_or(f64::NAN, |student| student.inverse_cdf(0.975))
}

/// Some lines that another may sum up.
#[derive(Debug, Clone)]
struct Window {
    lines: usize,
    columns: Vec<Column>,
}

impl Window {
    fn new(width: usize) -> Window {
        Window { lines: 0, columns: vec![Column::default(); width] }
    }

    fn push(&mut self, line: &GridLine, figures: &[Option<Number>]) {
        self.lines += 1;
        for (index, column) in self.columns.iter_mut().enumerate() {
            column.filled += usize::from(line.0[index].is_some());
            if let Some(figure) = figures[index] {
                column.push(figure.value);
            }
        }
    }

    /// Whether most of a line's numbers are one of these statistics. One that repeats a constant column does not count.
    fn is_summed_up_by(&self, figures: &[Option<Number>], statistics: &[Statistic]) -> bool {
        let mut agreeing = 0;
        let mut differing = 0;
        let mut constant = 0;
        for (figure, column) in figures.iter().zip(&self.columns) {
            let Some(figure) = *figure else { continue };
            if column.tally.count <= 1.0 {
                continue;
            }
            let mut results = statistics.iter().flat_map(|&statistic| column.results(statistic));
            if column.tally.is_constant() && Some(figure.value) == column.tally.mean() {
                constant += 1;
            } else if results.any(|result| figure.shows(result)) {
                agreeing += 1;
            } else {
                differing += 1;
            }
        }
        agreeing > differing
            || differing == 0 && constant > 0 && self.columns.iter().all(|column| column.tally.is_constant())
    }

    /// Whether a line lacks a cell that each of these lines has: its id, its group or its readings.
    fn has_more_than(&self, line: &GridLine) -> bool {
        self.lines > 1
            && self.columns.iter().zip(&line.0).any(|(column, cell)| column.filled == self.lines && cell.is_none())
    }
}

/// A cell that names a statistic.
struct Label<'a> {
    placed: &'a Placed,
    index: usize,
    statistics: Vec<Statistic>,
    /// Its other words: the group in "Mean of PTFE", or the rest of a name in "SD steel".
    others: Vec<String>,
}

fn label_of(line: &GridLine) -> Option<Label<'_>> {
    const LONGEST: usize = 40;
    for (index, placed) in line.0.iter().enumerate() {
        let Some(placed) = placed else { continue };
        let Some(text) = placed.words().filter(|text| text.len() <= LONGEST) else { continue };

        let mut statistics = Vec::new();
        let mut others = Vec::new();
        for word in VOCABULARY.written_words(text) {
            match VOCABULARY.statistic(&word) {
                Some(statistic) => statistics.push(statistic),
                None if VOCABULARY.is(Marker::Summary, &word) || word == "95" => {}
                None => others.push(word),
            }
        }
        if !statistics.is_empty() {
            return Some(Label { placed, index, statistics, others });
        }
    }
    None
}

/// The state of a walk down a grid's lines.
struct Walk<'a> {
    grid: &'a Grid,
    columns: Vec<Numbers>,
    /// The data lines since the last summary, and all so far.
    recent: Window,
    all: Window,
    data: Vec<usize>,
    /// The line before was a summary, so `recent` is still the window of that.
    follows_summary: bool,
    searches: usize,
    /// For each column, whether it holds words such as "low" and "high".
    has_levels: Vec<bool>,
}

impl Walk<'_> {
    fn figures(&self, at: usize) -> Vec<Option<Number>> {
        self.columns.iter().map(|column| column.0[at]).collect()
    }

    fn take_as_data(&mut self, at: usize) {
        if std::mem::take(&mut self.follows_summary) {
            self.recent = Window::new(self.grid.width());
        }
        let figures = self.figures(at);
        self.recent.push(&self.grid.lines[at], &figures);
        self.all.push(&self.grid.lines[at], &figures);
        self.data.push(at);
    }

    /// The data lines of the group that a line names, by the rest of its label or by the cells that it repeats.
    fn group_named(&mut self, at: usize, label: &Label<'_>) -> Window {
        let mut window = Window::new(self.grid.width());
        self.searches += 1;
        if self.searches > MOST_SEARCHES {
            return window;
        }

        let line = &self.grid.lines[at];
        let is_result = |index: usize| self.grid.header.cells[index].names_a_measurement();
        let repeated: Vec<usize> =
            (0..line.0.len()).filter(|&it| it != label.index && line.get(it).is_some() && !is_result(it)).collect();
        let name = label.others.concat();
        let squeezed = |placed: &Placed| folded(&placed.cell.shown()).replace(|c: char| !c.is_alphanumeric(), "");

        for &earlier in &self.data {
            let other = &self.grid.lines[earlier];
            let repeats = |&index: &usize| other.get(index).map(|it| &it.cell) == line.get(index).map(|it| &it.cell);
            let is_named = name.is_empty()
                || other.cells().any(|placed| !placed.is_number() && squeezed(placed).starts_with(&name));
            if is_named && repeated.iter().all(repeats) {
                window.push(other, &self.figures(earlier));
            }
        }
        window
    }

    fn is_labelled_summary(&mut self, at: usize, label: &Label<'_>) -> bool {
        // Among "low" and "high", the word for "medium" is a level.
        if self.has_levels[label.index]
            && VOCABULARY.has(Marker::Medium, &VOCABULARY.written_words(&label.placed.cell.shown()))
        {
            return false;
        }
        let figures = self.figures(at);
        if figures.iter().all(Option::is_none) {
            return label.others.is_empty();
        }

        // A reading often ties with the greatest or the least so far, so those need a label that says nothing else.
        let mut statistics = label.statistics.clone();
        let can_tie = |it: &Statistic| {
            matches!(it, Statistic::Least | Statistic::Greatest | Statistic::Median | Statistic::Count)
        };
        if self.group_named(at, label).is_summed_up_by(&figures, &statistics) {
            return true;
        }
        statistics.retain(|statistic| label.others.is_empty() || self.follows_summary || !can_tie(statistic));
        !statistics.is_empty() && [&self.recent, &self.all].iter().any(|it| it.is_summed_up_by(&figures, &statistics))
    }

    fn is_unlabelled_summary(&self, at: usize) -> bool {
        use Statistic::*;
        let statistics: &[Statistic] = if self.follows_summary {
            &[Mean, Sum, Deviation, Variance, Least, Greatest]
        } else {
            &[Mean, Sum, Deviation]
        };
        let line = &self.grid.lines[at];

        // A line with an id of its own, or with only a reading missing, is a specimen, whatever its other numbers are.
        let cells = || self.grid.header.cells.iter().zip(&line.0);
        let has_id =
            cells().any(|(name, cell)| name.is(Field::is_id) && cell.as_ref().is_some_and(|it| !it.is_nothing()));
        let lacks_label = cells().any(|(name, cell)| cell.is_none() && !name.names_a_measurement());
        if has_id || !lacks_label {
            return false;
        }

        let sums_up =
            |window: &Window| window.has_more_than(line) && window.is_summed_up_by(&self.figures(at), statistics);
        sums_up(&self.recent) || sums_up(&self.all)
    }
}

pub fn take_summaries(grid: Grid, marks: &Marks) -> Summaries {
    // The error and the total of an analysis of variance are checked like its other rows.
    if grid.header.has_field(Field::Term) {
        return Summaries { grid, removed: Vec::new(), doubtful: Vec::new() };
    }

    let says_level = |placed: &Placed| placed.words().is_some_and(|text| VOCABULARY.says(Marker::Level, text));
    let mut walk = Walk {
        grid: &grid,
        columns: Numbers::of_grid(&grid, marks),
        recent: Window::new(grid.width()),
        all: Window::new(grid.width()),
        data: Vec::new(),
        follows_summary: false,
        searches: 0,
        has_levels: (0..grid.width()).map(|index| grid.column(index).take(100).any(says_level)).collect(),
    };

    let mut removed = Vec::new();
    let mut doubtful = Vec::new();
    for (at, line) in grid.lines.iter().enumerate() {
        let label = label_of(line);
        let is_summary = match &label {
            Some(label) => walk.is_labelled_summary(at, label),
            None => walk.is_unlabelled_summary(at),
        };
        if is_summary {
            removed.push(line.clone());
            walk.follows_summary = true;
            continue;
        }

        // A lone "Mean" that is not the mean may be a stale formula. A label that repeats on the next line is a level.
        if let Some(label) = label.filter(|label| label.others.is_empty() && !walk.has_levels[label.index]) {
            let is_same = |other: &GridLine| other.get(label.index).is_some_and(|it| it.cell == label.placed.cell);
            let repeats = grid.lines.get(at + 1).is_some_and(is_same) || at > 0 && is_same(&grid.lines[at - 1]);
            if !repeats && walk.recent.lines > 1 && label.placed.cell.shown().chars().count() > 1 {
                doubtful.push(label.placed.clone());
            }
        }
        walk.take_as_data(at);
    }

    let lines = walk.data.iter().map(|&at| grid.lines[at].clone()).collect();
    Summaries { grid: Grid { header: grid.header, lines }, removed, doubtful }
}
