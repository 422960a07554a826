//! Runs tasks in a child process of this program, so that a parser or a template can hang or run out of memory alone.
//!
//! The parent writes a task as one line of JSON. The child answers with a line as it enters each stage and now and
//! then while it reads, and at last with a line that gives the lengths of the results and the PDF, followed by their bytes.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, Once};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::setback::{Mishap, Setback, Stage};
use super::task::{Product, Synopsis, Task, WORTH_CACHING};
use crate::base::error::{Failure, Result, refused};
use crate::base::platform::{self, Ending, check_stop};
use crate::input::formats::BytesRead;

/// The hidden command that makes this program a worker.
pub const COMMAND: &str = "__worker";

/// The argument that tells a worker to get ready before its first task comes.
const EARLY: &str = "--early";

/// A worker is replaced after so many tasks, whatever its caches have gathered.
const MOST_JOBS: usize = 100;

#[derive(Serialize, Deserialize)]
enum Message {
    Entered(Stage),
    /// So many bytes of the current file have been read.
    Read(u64),
    Failed(Mishap),
    /// A PDF of so many bytes follows, and then the result document in one line.
    Done {
        synopsis: Synopsis,
        pdf: usize,
    },
}

fn send(message: &Message) {
    send_with(message, |_| Ok(()));
}

/// Sends a message, and whatever `payload` writes behind it.
fn send_with(message: &Message, payload: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = write_line(&mut out, message).and_then(|()| payload(&mut out)).and_then(|()| out.flush());
    // The parent has gone.
    if written.is_err() {
        std::process::exit(0);
    }
}

/// Writes JSON as it is made, since a large study's takes as much room again as its results.
fn write_line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// The child's side. It ends when its parent does, even in the middle of a task that hangs.
pub fn serve() {
    std::panic::set_hook(Box::new(|panic| {
        send(&Message::Failed(Mishap::Crash(panic.payload_as_str().unwrap_or("panic").to_owned())));
        std::process::exit(101);
    }));
    let (sender, lines) = channel();
    std::thread::spawn(move || {
        for line in io::stdin().lines().map_while(io::Result::ok) {
            sender.send(line).ok();
        }
        std::process::exit(0);
    });
    let bytes_read = BytesRead::default();
    let watched = bytes_read.clone();
    std::thread::spawn(move || tell_progress(&watched));

    if std::env::args_os().any(|argument| argument == EARLY) {
        warm_up_typesetter();
        crate::input::recognise::warm_up();
    }

    for line in lines {
        let outcome =
            serde_json::from_str::<Task>(&line).map_err(|error| Mishap::Crash(error.to_string())).and_then(|task| {
                let task = Task { bytes_read: bytes_read.clone(), ..task };
                if task.stamp.is_some() {
                    warm_up_typesetter();
                }
                platform::limit_memory(task.settings.limits.memory_mib.saturating_mul(1 << 20));
                task.run(&mut |stage| send(&Message::Entered(stage)))
            });
        match outcome {
            Ok(Product { synopsis, results, pdf }) => {
                send_with(&Message::Done { synopsis, pdf: pdf.len() }, |out| {
                    out.write_all(&pdf).and_then(|()| write_line(out, &results))
                });
            }
            Err(cause) => send(&Message::Failed(cause)),
        }
    }
}

fn warm_up_typesetter() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(std::thread::Builder::new().spawn(crate::report::warm_up)));
}

fn tell_progress(bytes_read: &BytesRead) {
    let mut told = 0;
    loop {
        std::thread::sleep(Duration::from_millis(200));
        let bytes = bytes_read.get();
        if std::mem::replace(&mut told, bytes) != bytes {
            send(&Message::Read(bytes));
        }
    }
}

enum Answer {
    Entered(Stage),
    Read(u64),
    Ended(Result<Product, Mishap>),
}

fn receive(output: &mut impl BufRead) -> Option<Answer> {
    let mut line = String::new();
    output.read_line(&mut line).ok()?;
    Some(match serde_json::from_str(&line).ok()? {
        Message::Entered(stage) => Answer::Entered(stage),
        Message::Read(bytes) => Answer::Read(bytes),
        Message::Failed(cause) => Answer::Ended(Err(cause)),
        Message::Done { synopsis, pdf: length } => {
            let mut pdf = vec![0; length];
            output.read_exact(&mut pdf).ok()?;
            let mut results = String::new();
            output.read_line(&mut results).ok()?;
            // Without its end, the line was cut off.
            results.pop().filter(|&end| end == '\n')?;
            Answer::Ended(Ok(Product { synopsis, results, pdf }))
        }
    })
}

struct Process {
    child: Child,
    answers: Receiver<Answer>,
    tasks: usize,
}

impl Process {
    fn start(arguments: &[&str]) -> io::Result<Process> {
        let mut child = platform::own_program()?
            .arg(COMMAND)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let (sender, answers) = channel();
        let mut output = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        std::thread::Builder::new()
            .spawn(move || while receive(&mut output).is_some_and(|answer| sender.send(answer).is_ok()) {})?;
        Ok(Process { child, answers, tasks: 0 })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

/// A process that was started before it was needed. If it never is, it ends with this one.
static STARTED_EARLY: Mutex<Option<Process>> = Mutex::new(None);

/// Starts the first worker's process, which gets ready while the database is opened and the inbox is scanned.
pub fn start_early() {
    if let Ok(mut early) = STARTED_EARLY.lock() {
        *early = Process::start(&[EARLY]).ok();
    }
}

fn take_early() -> Option<Process> {
    STARTED_EARLY.lock().ok()?.take()
}

/// How one attempt at a task has ended.
enum Attempt {
    Done(Product),
    Failed(Setback),
    /// The worker was killed from outside, in this stage.
    Killed(Stage),
}

/// The parent's side.
#[derive(Default)]
pub struct Worker {
    process: Option<Process>,
    on_progress: Option<OnProgress>,
}

/// Is told the name of a file that takes a while to read, and the share of it that has been read.
pub type OnProgress = Arc<dyn Fn(&str, f64) + Send + Sync>;

impl Worker {
    pub fn telling(on_progress: Option<OnProgress>) -> Worker {
        Worker { process: None, on_progress }
    }

    fn tell(&self, task: &Task, stage: &Stage, bytes: u64) {
        if let (Some(tell), Stage::File(path)) = (&self.on_progress, stage)
            && let Some(file) = task.inputs().find(|file| file.stored.path == *path && file.stored.size > WORTH_CACHING)
        {
            tell(path, (bytes as f64 / file.stored.size as f64).min(1.0));
        }
    }

    /// Runs a task. A stage that fails is added to the task's setbacks, and the task is run again without it.
    pub fn run(&mut self, task: &mut Task) -> Result<Product> {
        let mut killed_in = Vec::new();
        loop {
            let setback = match self.attempt(task)? {
                Attempt::Done(product) => return Ok(product),
                Attempt::Failed(setback) => setback,
                // A system that is short of memory may pick any process. Twice in one stage is no chance.
                Attempt::Killed(stage) if killed_in.contains(&stage) => Setback { stage, cause: Mishap::Memory },
                Attempt::Killed(stage) => {
                    killed_in.push(stage);
                    continue;
                }
            };

            if task.setbacks.iter().any(|earlier| earlier.stage == setback.stage)
                || matches!(setback.stage, Stage::BareReport | Stage::Listing)
            {
                let finding =
                    setback.finding(&task.settings.limits).worded(crate::base::wording::Language::default().wording());
                return Err(refused!("{} {}", finding.message, finding.hint));
            }
            task.setbacks.push(setback);
        }
    }

    fn attempt(&mut self, task: &Task) -> Result<Attempt> {
        let mut process = match self.process.take().filter(|process| process.tasks < MOST_JOBS).or_else(take_early) {
            Some(process) => process,
            None => Process::start(&[]).map_err(|error| refused!("cannot start a worker process: {error}"))?,
        };
        process.tasks += 1;
        let line = serde_json::to_string(task)? + "\n";
        if let Some(input) = &mut process.child.stdin {
            // If the child is gone, its channel says so below.
            input.write_all(line.as_bytes()).ok();
        }

        let limit = task.settings.limits.seconds.duration();
        // Starting a process is no stage of the study, and has a time of its own.
        let mut stage = Stage::Listing;
        let mut deadline = Instant::now() + limit.max(Duration::from_secs(60));
        let cause = loop {
            check_stop()?;
            match process.answers.recv_timeout(Duration::from_millis(50)) {
                Ok(Answer::Entered(next)) => (stage, deadline) = (next, Instant::now() + limit),
                Ok(Answer::Read(_)) if Instant::now() >= deadline => break Mishap::Timeout,
                Ok(Answer::Read(bytes)) => self.tell(task, &stage, bytes),
                Ok(Answer::Ended(Ok(product))) => {
                    self.process = Some(process);
                    return Ok(Attempt::Done(product));
                }
                Ok(Answer::Ended(Err(cause))) => break cause,
                Err(RecvTimeoutError::Timeout) if Instant::now() < deadline => {}
                Err(RecvTimeoutError::Timeout) => break Mishap::Timeout,
                Err(RecvTimeoutError::Disconnected) => {
                    let status = process.child.wait()?;
                    match platform::ending(status) {
                        Ending::Stopped => return Err(Failure::Interrupted),
                        Ending::OutOfMemory => break Mishap::Memory,
                        Ending::Killed => return Ok(Attempt::Killed(stage)),
                        Ending::Crashed => break Mishap::Crash(status.to_string()),
                    }
                }
            }
        };
        Ok(Attempt::Failed(Setback { stage, cause }))
    }
}
