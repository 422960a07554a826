//! Builds a report's tables column by column, with numbers that align on the decimal mark.

use serde::Serialize;

use crate::results::Level;
use crate::units::{last_digit, magnitude, power_of_ten, significant};
use crate::wording::{Wording, capitalised, say, ten_to};

/// Longer tables are cut; the attached CSV has every row.
pub const MOST_ROWS: usize = 500;
const NOTHING: &str = "–";

/// How many digits a column shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Digits {
    /// As the values were given.
    Given,
    /// So many, for a typical value.
    Significant(usize),
    /// Down to a digit of this size.
    To(f64),
}

impl Digits {
    /// As the values were typed, or four digits where a formula gave them or they are very small.
    pub fn as_given(mut values: impl Iterator<Item = f64>) -> Digits {
        let is_typed = |value: f64| value == significant(value, 6) && (value == 0.0 || value.abs() >= 1e-3);
        if values.all(is_typed) { Digits::Given } else { Digits::Significant(4) }
    }

    /// Enough to show two digits of a typical spread; `Significant(3)` where there is none.
    pub fn of_spread(spreads: impl Iterator<Item = Option<f64>>) -> Digits {
        typical(spreads.flatten())
            .map_or(Digits::Significant(3), |spread| Digits::To(power_of_ten(magnitude(spread) - 1)))
    }
}

/// The median size of the values that are not zero.
fn typical(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut sizes: Vec<f64> = values.map(f64::abs).filter(|&size| size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len().saturating_sub(1) / 2).copied()
}

#[derive(Debug, Clone, Serialize)]
pub struct Column {
    pub title: String,
    pub unit: String,
    pub numeric: bool,
    /// A heading that it shares with its neighbours.
    pub group: String,
    /// Its share of the text's width.
    width: f64,
    /// A text that follows a number.
    indented: bool,
    #[serde(skip)]
    cells: Vec<String>,
}

/// How a column of numbers was printed.
#[derive(Debug, Clone)]
struct Scale {
    unit: String,
    digits: Digits,
    /// The power of ten that went with its unit.
    power: i32,
}

#[derive(Debug, Clone, Serialize)]
pub struct Table {
    caption: String,
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
    /// For each cell, the digits by which it ends short of its column's longest decimals. Empty if none does.
    pads: Vec<Vec<usize>>,
    note: String,
    #[serde(skip)]
    group: String,
    #[serde(skip)]
    length: usize,
    #[serde(skip)]
    most_rows: usize,
    /// Whether a missing number is left blank, rather than shown as a dash.
    #[serde(skip)]
    is_sparse: bool,
    #[serde(skip)]
    last_scale: Option<Scale>,
    #[serde(skip)]
    wording: &'static Wording,
}

/// A probability, which is never printed as 0.
pub fn p_value(p: f64, wording: &Wording) -> String {
    if p < 1e-4 { format!("<\u{a0}{}", wording.fixed(1e-4, 4)) } else { wording.fixed(p, 4) }
}

impl Table {
    pub fn new(caption: String, wording: &'static Wording) -> Table {
        let (columns, rows, pads) = (Vec::new(), Vec::new(), Vec::new());
        Table {
            caption,
            columns,
            rows,
            pads,
            note: String::new(),
            group: String::new(),
            length: 0,
            most_rows: MOST_ROWS,
            is_sparse: false,
            last_scale: None,
            wording,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// Puts the columns that follow under one heading.
    pub fn group(&mut self, title: &str) -> &mut Table {
        self.group = capitalised(title);
        self
    }

    /// Cuts the table after so many rows. It must come before the columns.
    pub fn at_most(&mut self, rows: usize) -> &mut Table {
        self.most_rows = rows;
        self
    }

    /// Leaves the missing numbers of the columns that follow blank.
    pub fn sparse(&mut self) -> &mut Table {
        self.is_sparse = true;
        self
    }

    pub fn note(&mut self, text: &str) -> &mut Table {
        self.note = format!("{} {text}", self.note).trim().to_owned();
        self
    }

    /// Takes the rows that will be printed, and counts them all.
    fn printed<T>(&mut self, values: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut values: Vec<T> = values.into_iter().collect();
        self.length = self.length.max(values.len());
        values.truncate(self.most_rows);
        values
    }

    /// A column without any value is left out.
    fn push(&mut self, title: &str, unit: String, numeric: bool, cells: Vec<Option<String>>) -> &mut Table {
        if cells.iter().any(Option::is_some) {
            let blank = if numeric && !self.is_sparse { NOTHING } else { "" };
            let cells = cells.into_iter().map(|cell| cell.unwrap_or_else(|| blank.to_owned())).collect();
            // A symbol keeps its case: t, p, k, µ.
            let is_symbol = title.split([' ', ',']).next().is_some_and(|word| word.chars().count() <= 2);
            let title = if is_symbol { title.to_owned() } else { capitalised(title) };
            let indented = !numeric && self.columns.last().is_some_and(|last| last.numeric);
            self.columns.push(Column { indented, title, unit, numeric, group: self.group.clone(), width: 0.0, cells });
        }
        self
    }

    pub fn text<T: Into<Option<String>>>(&mut self, title: &str, cells: impl IntoIterator<Item = T>) -> &mut Table {
        let cells = self.printed(cells.into_iter().map(Into::into));
        self.push(title, String::new(), false, cells)
    }

    /// Numbers that are formatted already.
    pub fn figures<T: Into<Option<String>>>(
        &mut self,
        title: &str,
        unit: &str,
        cells: impl IntoIterator<Item = T>,
    ) -> &mut Table {
        let cells = self.printed(cells.into_iter().map(Into::into));
        self.push(title, unit.to_owned(), true, cells)
    }

    pub fn counts(&mut self, title: &str, counts: impl IntoIterator<Item = usize>) -> &mut Table {
        self.numbers(title, "", Digits::To(1.0), counts.into_iter().map(|count| count as f64))
    }

    pub fn p_values(&mut self, title: &str, values: impl IntoIterator<Item = f64>) -> &mut Table {
        let wording = self.wording;
        self.figures(title, "", values.into_iter().map(|p| p_value(p, wording)))
    }

    /// Very small numbers share a power of ten, which goes with the unit.
    pub fn numbers<T: Into<Option<f64>>>(
        &mut self,
        title: &str,
        unit: &str,
        digits: Digits,
        values: impl IntoIterator<Item = T>,
    ) -> &mut Table {
        let values: Vec<Option<f64>> = self.printed(values.into_iter().map(Into::into));
        let known = || values.iter().flatten().copied();
        let (usual, largest) =
            (typical(known()).unwrap_or(1.0), known().fold(0.0, |most: f64, value| most.max(value.abs())));
        let smallest = known().map(f64::abs).filter(|&size| size > 0.0).fold(usual, f64::min);
        let step = match digits {
            Digits::Given => known().map(|value| last_digit(significant(value, 8))).fold(1.0, f64::min),
            Digits::Significant(count) => power_of_ten(magnitude(usual) + 1 - count as i32),
            Digits::To(step) => step,
        };

        // A mean and its scatter stand side by side, with one unit and one last digit. They share their power of ten.
        let beside = self.last_scale.take().filter(|last| last.unit == unit && last.digits == digits);
        let power = match (digits, beside) {
            (Digits::To(_), Some(last)) => last.power,
            (Digits::To(step), None) if step < 1e-5 && usual < 0.01 || step < 1e-3 && usual < 1e-3 => {
                magnitude(usual.max(step))
            }
            (Digits::Significant(_), _) if !(0.01..1e7).contains(&usual) => magnitude(usual),
            _ => 0,
        };
        if known().next().is_some() {
            self.last_scale = Some(Scale { unit: unit.to_owned(), digits, power });
        }

        let (scale, wording) = (power_of_ten(power), self.wording);
        let show = |value: f64| match digits {
            // A column that spans several powers of ten gives each number its own digits.
            Digits::Significant(count) if largest > 20.0 * smallest && value != 0.0 => {
                let value = value / scale;
                let decimals = count as i32 - 1 - magnitude(value);
                if (-5..10).contains(&decimals) {
                    wording.fixed(significant(value, count), decimals.max(0) as usize)
                } else {
                    wording.digits(value, count)
                }
            }
            Digits::Significant(count) if step / scale > 1.0 => wording.fixed(significant(value / scale, count + 1), 0),
            _ => wording.fixed(value / scale, (power - magnitude(step)).clamp(0, 12) as usize),
        };
        let unit = if power == 0 { unit.to_owned() } else { format!("{} {unit}", ten_to(power)).trim().to_owned() };
        self.push(title, unit, true, values.iter().map(|value| value.map(show)).collect())
    }

    /// The levels of a condition, which are numbers or texts.
    pub fn levels<'a>(
        &mut self,
        title: &str,
        unit: &str,
        levels: impl IntoIterator<Item = Option<&'a Level>>,
    ) -> &mut Table {
        let levels: Vec<Option<&Level>> = levels.into_iter().collect();
        if levels.iter().flatten().all(|level| level.number().is_some()) {
            self.numbers(title, unit, Digits::Given, levels.iter().map(|level| level.and_then(Level::number)))
        } else {
            self.text(title, levels.iter().map(|level| level.map(Level::to_string)))
        }
    }

    /// Shares the width out by the length of the texts, which spares Typst measuring every cell.
    /// Numbers and the longest word of a title must fit; long texts wrap in what is left.
    fn share_width(&mut self) {
        const CHARACTERS_IN_A_LINE: f64 = 108.0;
        const PADDING: f64 = 2.0;
        let length = |text: &str| {
            text.chars()
                .map(|c| {
                    if c.is_uppercase() || "mw×<>−%□".contains(c) {
                        1.4
                    } else if "il.,()·/ ⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c) {
                        0.7
                    } else {
                        1.05
                    }
                })
                .sum::<f64>()
        };
        let longest_word = |text: &str| text.split(' ').map(length).fold(0.0, f64::max);
        let needs = |column: &Column| {
            let whole = column.cells.iter().map(|cell| length(cell)).fold(0.0, f64::max);
            let unbroken = if column.numeric {
                whole
            } else {
                column.cells.iter().map(|cell| longest_word(cell)).fold(whole.min(8.0), f64::max).min(16.0)
            };
            let least = unbroken.max(1.08 * longest_word(&column.title).min(16.0)).max(longest_word(&column.unit));
            let padding = PADDING * if column.indented { 2.0 } else { 1.0 };
            (least + padding, least.max(whole.min(70.0)).max(1.08 * length(&column.title).min(20.0)) + padding)
        };
        let needs: Vec<(f64, f64)> = self.columns.iter().map(needs).collect();
        let (least, most) = needs.iter().fold((0.0, 0.0), |(least, most), need| (least + need.0, most + need.1));
        let granted = ((CHARACTERS_IN_A_LINE - least) / (most - least).max(1.0)).clamp(0.0, 1.0);
        // A narrow table is spread a little, but not so far that the eye loses the row.
        let spare = ((CHARACTERS_IN_A_LINE - most).max(0.0) / needs.len() as f64).min(12.0);
        let line = CHARACTERS_IN_A_LINE.max(least);
        for (column, (least, most)) in self.columns.iter_mut().zip(needs) {
            column.width = significant((least + granted * (most - least) + spare) / line, 4);
        }
    }

    pub fn finished(mut self) -> Table {
        self.share_width();
        let height = self.length.min(self.most_rows);
        let mark = self.wording.word("word.decimal_mark");
        let tail = |column: &Column, cell: &str| match cell.rfind(mark) {
            Some(at) if column.numeric && !cell.contains('×') => cell[at..].chars().count(),
            _ => 0,
        };
        let longest: Vec<usize> = self
            .columns
            .iter()
            .map(|column| column.cells.iter().map(|cell| tail(column, cell)).max().unwrap_or(0))
            .collect();
        for row in 0..height {
            let cells = self.columns.iter().map(|column| column.cells.get(row).cloned().unwrap_or_default());
            let cells: Vec<String> = cells.collect();
            let pad = |((column, longest), cell): ((&Column, &usize), &String)| {
                if cell == NOTHING || cell.contains(['×', '⁰', '⁴']) { 0 } else { longest - tail(column, cell) }
            };
            self.pads.push(self.columns.iter().zip(&longest).zip(&cells).map(pad).collect());
            self.rows.push(cells);
        }
        if self.pads.iter().flatten().all(|&pad| pad == 0) {
            self.pads.clear();
        }
        if self.length > height {
            self.note(&say!(self.wording, "table.cut", shown = height, total = self.length));
        }
        self
    }
}
