//! `tepui run --strict`: waits for the program, then lists the errors that the library wrote to a file.

use std::collections::HashMap;
use std::ffi::{CString, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Child, Command, ExitCode, ExitStatus};

const FORWARDED: [i32; 8] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGALRM,
    libc::SIGWINCH,
];

/// The files that the library appends to: one line for each error, and one for each process that has used it.
pub struct StrictRun {
    errors: TemporaryFile,
    users: TemporaryFile,
}

struct TemporaryFile {
    path: PathBuf,
    file: File,
}

impl TemporaryFile {
    fn create() -> crate::error::Result<Self> {
        let template = std::path::absolute(std::env::temp_dir())?.join("tepui-strict-XXXXXX");
        let mut name = CString::new(template.as_os_str().as_encoded_bytes())?.into_bytes_with_nul();
        // SAFETY: the template is terminated and writable.
        let descriptor = unsafe { libc::mkostemp(name.as_mut_ptr().cast(), libc::O_CLOEXEC) };
        if descriptor < 0 {
            return Err(format!("cannot create {}: {}", template.display(), io::Error::last_os_error()).into());
        }
        name.pop();
        // SAFETY: the descriptor is new and ours alone.
        Ok(Self { path: OsString::from_vec(name).into(), file: unsafe { File::from_raw_fd(descriptor) } })
    }
}

impl StrictRun {
    pub fn create() -> crate::error::Result<Self> {
        Ok(Self { errors: TemporaryFile::create()?, users: TemporaryFile::create()? })
    }

    pub fn supervise(self, mut command: Command) -> io::Result<ExitCode> {
        command.env("TEPUI_ERROR_FILE", &self.errors.path).env("TEPUI_USED_FILE", &self.users.path);
        let status = run_forwarding_signals(&mut command)?;
        let was_used = self.users.file.metadata()?.len() > 0;
        let lines = BufReader::new(&self.errors.file).split(b'\n').map_while(Result::ok);
        let tally = tally(lines.map(|line| String::from_utf8_lossy(&line).into_owned()));
        drop(self);
        if !tally.is_empty() {
            eprintln!("tepui: --strict: {} calls failed", tally.iter().map(|(count, _)| count).sum::<u64>());
            tally.iter().for_each(|(count, first)| eprintln!("{count:>7}  {first}"));
        }
        if !was_used {
            eprintln!(
                "tepui: --strict: Tepui never answered a GL call, so nothing was checked. The program made no context \
                 current, or it has a GL of its own, is linked statically or clears its environment"
            );
        }
        Ok(match status.code() {
            Some(0) if !tally.is_empty() || !was_used => ExitCode::FAILURE,
            Some(code) => ExitCode::from(code as u8),
            None => die_by(status.signal().unwrap_or(libc::SIGKILL)),
        })
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        // Whoever removed it first has done our work.
        let _ = std::fs::remove_file(&self.path);
    }
}

/// Counts lines of the form `call: error: why` by call and error, most frequent first, with the first line of each.
fn tally(lines: impl Iterator<Item = String>) -> Vec<(u64, String)> {
    let mut kinds = HashMap::<String, (u64, String)>::new();
    for line in lines {
        let end = line.match_indices(": ").nth(1).map_or(line.len(), |(at, _)| at);
        kinds.entry(line[..end].to_owned()).or_insert((0, line)).0 += 1;
    }
    let mut tally = Vec::from_iter(kinds.into_values());
    tally.sort_by(|a, b| b.0.cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    tally
}

fn signal_set(signals: impl IntoIterator<Item = i32>) -> libc::sigset_t {
    // SAFETY: the set is plain data, and is emptied before it is used.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        for signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

fn run_forwarding_signals(command: &mut Command) -> io::Result<ExitStatus> {
    let awaited = signal_set(FORWARDED.into_iter().chain([libc::SIGCHLD]));
    let mut original = signal_set([]);
    // SAFETY: this process has one thread, and `sigprocmask` may be called between `fork` and `exec`.
    unsafe {
        // If it were ignored, as it may be by inheritance, the program's status would be lost.
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        libc::sigprocmask(libc::SIG_BLOCK, &awaited, &mut original);
        command.pre_exec(move || {
            libc::sigprocmask(libc::SIG_SETMASK, &original, std::ptr::null_mut());
            Ok(())
        });
    }
    let mut child = command.spawn()?;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        forward_next_signal(&awaited, &child);
    }
}

fn forward_next_signal(awaited: &libc::sigset_t, child: &Child) {
    // SAFETY: the structure is plain data. The child has not been reaped, so its id is still its own.
    unsafe {
        let mut info: libc::siginfo_t = std::mem::zeroed();
        let signal = libc::sigwaitinfo(awaited, &mut info);
        // What the terminal sends has reached the program already.
        if FORWARDED.contains(&signal) && info.si_code != libc::SI_KERNEL {
            libc::kill(child.id() as i32, signal);
        }
    }
}

/// Ends as the program did, but leaves the core dump to it.
fn die_by(signal: i32) -> ExitCode {
    // SAFETY: these calls only change this process's own settings.
    unsafe {
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        libc::signal(signal, libc::SIG_DFL);
        libc::sigprocmask(libc::SIG_UNBLOCK, &signal_set([signal]), std::ptr::null_mut());
        libc::raise(signal);
    }
    ExitCode::from(128 + signal as u8)
}

#[cfg(test)]
mod tests {
    #[test]
    fn errors_are_grouped_by_call_and_code() {
        let lines = ["glA: GL_X: one", "glB: not implemented", "glA: GL_X: two: more", "glA: GL_Y: three"];
        let tally = super::tally(lines.into_iter().map(String::from));
        let expected = [(2, "glA: GL_X: one"), (1, "glA: GL_Y: three"), (1, "glB: not implemented")];
        assert_eq!(tally, expected.map(|(count, line)| (count, line.to_owned())));
    }
}
