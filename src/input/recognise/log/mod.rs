//! Controller time series: which columns hold what, and their rows as they stream past.

mod columns;
mod depth;
mod gauge;
mod interruptions;
mod open;
mod plain;
mod preamble;
mod sample;
mod steps;
mod stillness;
mod strokes;
mod summary;
mod summed;
mod sums;
mod table_or_log;
mod timeline;

pub use self::columns::mentions_friction;
pub use self::open::{LogSettings, OpenLog};
pub use self::summed::SummedLog;
