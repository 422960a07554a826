//! Splits a stream into lines, whether they end in CR, LF, CRLF or a mix, in bounded memory.

use std::io::Read;

use super::ReadError;
use super::records::SECTOR;

const BLOCK: usize = 1 << 17;

pub struct Lines<R> {
    input: R,
    buffer: Vec<u8>,
    start: usize,
    /// The end of the last whole line in the buffer.
    whole: usize,
    /// The most bytes that a line may have.
    pub longest: usize,
    ended: bool,
    /// The stream's last line has zero bytes in place of its end.
    ends_in_zeros: bool,
    fault: Option<ReadError>,
    /// The number of the line that was consumed last.
    pub number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R, longest: usize) -> Lines<R> {
        Lines {
            input,
            buffer: Vec::new(),
            start: 0,
            whole: 0,
            longest,
            ended: false,
            ends_in_zeros: false,
            fault: None,
            number: 0,
        }
    }

    /// The whole lines that are buffered, each with its line end. It may be empty before the stream ends.
    fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.whole]
    }

    /// As [`Lines::buffered`], after reading on if nothing is. A fault is left for [`Lines::next_line`] to report.
    #[inline]
    pub fn refilled(&mut self) -> &[u8] {
        if self.start == self.whole && self.fault.is_none() {
            self.fault = self.fill().err();
        }
        self.buffered()
    }

    /// Whether the line that was consumed last is the stream's last, and breaks off in zero bytes.
    pub fn has_ended_in_zeros(&self) -> bool {
        self.ends_in_zeros && self.start == self.whole
    }

    /// Consumes one line of `length` bytes, and its line end.
    pub fn consume(&mut self, length: usize) {
        self.start += length;
        self.start += if self.buffer[self.start..].starts_with(b"\r\n") { 2 } else { 1 };
        self.number += 1;
    }

    /// Reads on until a whole line is buffered or the stream has ended.
    fn fill(&mut self) -> Result<(), ReadError> {
        while self.start == self.whole && !self.ended {
            self.buffer.drain(..self.start);
            self.start = 0;
            self.whole = 0;

            // However much of a file was lost, that makes no long line.
            let zeros = self.buffer.iter().rev().take_while(|&&byte| byte == 0).count();
            self.buffer.truncate(self.buffer.len() - zeros.saturating_sub(SECTOR));
            if self.buffer.len() > self.longest.saturating_add(1) {
                return Err(ReadError::LongLine(self.number + 1));
            }

            self.buffer.reserve(BLOCK);
            self.ended = self.input.by_ref().take(BLOCK as u64).read_to_end(&mut self.buffer)? == 0;
            if self.ended && self.buffer.last().is_some_and(|&last| last != b'\n') {
                // One zero byte is the end of a text in C.
                self.ends_in_zeros = zeros > 1;
                self.buffer.push(b'\n');
            }
            // A CR at the very end may be half of a CRLF.
            let settled = self.buffer.strip_suffix(b"\r").unwrap_or(&self.buffer);
            self.whole = memchr::memrchr2(b'\n', b'\r', settled).map_or(0, |end| end + 1);
        }
        Ok(())
    }

    /// The next line without its line end.
    pub fn next_line(&mut self) -> Result<Option<&[u8]>, ReadError> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        self.fill()?;
        let Some(length) = memchr::memchr2(b'\n', b'\r', self.buffered()) else { return Ok(None) };
        if length > self.longest {
            return Err(ReadError::LongLine(self.number + 1));
        }
        let start = self.start;
        self.consume(length);
        Ok(Some(&self.buffer[start..start + length]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crlf_across_two_blocks_is_one_line_end() {
        let text = format!("{}\r\nb\rc\n\nd", "a".repeat(BLOCK - 1));
        let mut lines = Lines::new(text.as_bytes(), BLOCK);
        let lengths: Vec<usize> = std::iter::from_fn(|| lines.next_line().unwrap().map(<[u8]>::len)).collect();
        assert_eq!(lengths, [BLOCK - 1, 1, 1, 0, 1]);
    }
}
