//! A profilometer's traces: a column of positions, and one or more of heights.

mod columns;
mod open;
mod preamble;
mod resample;
mod stream;

pub use self::columns::may_head_traces;
pub use self::open::{OpenTraces, TraceSettings};
pub use self::preamble::is_instruments;
pub use self::stream::read;
