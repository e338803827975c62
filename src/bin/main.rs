//! The `tepui` command.

mod environment;
mod error;
// Only the words are needed here.
#[allow(dead_code)]
#[path = "../host/families.rs"]
mod families;
mod info;
mod library;
mod strict;
mod texture;

use std::ffi::OsString;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

use environment::Settings;
use error::Result;
use lexopt::prelude::*;

fn usage() -> String {
    let formats = families::choices();
    format!(
        "\
Usage:
  tepui run [OPTIONS] -- PROGRAM [ARGUMENTS]   Run a program with Tepui as its OpenGL
  tepui env [OPTIONS]                          Print the variables that do the same
  tepui info                                   Show versions, extensions, formats and the vector path
  tepui texture FILE [--png OUT]               Upload a KTX, DDS, ASTC, PVR or PKM file, and show the calls that do it

Options:
  --log           Explain every GL, EGL and GLX error on standard error
  --dump DIR      Write each uploaded texture into DIR
  --host          Sit on top of the system's driver, and do not render in software
  --decode LIST   With --host: decode these formats even if the host has them:
                  {formats}
  --strict        run only: list GL errors and unimplemented calls; fail if there are any, or if Tepui was not used
  --plain         env only: print NAME=value lines, as for $GITHUB_ENV or an --env-file, and not shell code
"
    )
}

/// As with `env` and `timeout`, so that no one takes our failure for the program's.
const OWN_FAILURE: u8 = 125;

#[derive(Default)]
struct Options {
    settings: Settings,
    strict: bool,
    plain: bool,
    program: Vec<OsString>,
}

fn parse_options(parser: &mut lexopt::Parser, subcommand: &str) -> Result<Options> {
    let mut options = Options::default();
    while let Some(argument) = parser.next()? {
        match (subcommand, argument) {
            (_, Long("log")) => options.settings.log = true,
            (_, Long("dump")) => options.settings.dump = Some(std::path::absolute(parser.value()?)?),
            (_, Long("host")) => options.settings.host = true,
            (_, Long("decode")) => options.settings.decode = Some(parser.value()?.string()?),
            ("run", Long("strict")) => options.strict = true,
            ("env", Long("plain")) => options.plain = true,
            ("run", Value(program)) => options.program = [program].into_iter().chain(parser.raw_args()?).collect(),
            (_, other) => return Err(other.unexpected().into()),
        }
    }
    Ok(options)
}

fn run(options: &Options) -> Result<ExitCode> {
    let [program, arguments @ ..] = &options.program[..] else {
        return Err("name a program: tepui run -- PROGRAM".into());
    };
    if let Some(folder) = &options.settings.dump {
        std::fs::create_dir_all(folder).map_err(|why| format!("cannot create {}: {why}", folder.display()))?;
    }
    let mut command = Command::new(program);
    command.args(arguments).envs(options.settings.variables()?);
    // Becoming the program is the surest way to pass on its signals and its exit status.
    let why = match options.strict.then(strict::StrictRun::create).transpose()? {
        None => command.exec(),
        Some(strict) => match strict.supervise(command) {
            Ok(code) => return Ok(code),
            Err(why) => why,
        },
    };
    eprintln!("tepui: cannot run {}: {why}", program.display());
    Ok(ExitCode::from(if why.kind() == std::io::ErrorKind::NotFound { 127 } else { 126 }))
}

fn dispatch() -> Result<ExitCode> {
    let mut parser = lexopt::Parser::from_env();
    let output = match parser.next()? {
        Some(Value(name)) if name == "run" => return run(&parse_options(&mut parser, "run")?),
        Some(Value(name)) if name == "env" => {
            let options = parse_options(&mut parser, "env")?;
            let line = if options.plain { environment::plain_line } else { environment::shell_line };
            options.settings.variables()?.iter().map(|(name, value)| line(name, &value.to_string_lossy())).collect()
        }
        Some(Value(name)) if name == "info" => match parser.next()? {
            None => info::describe(&environment::library()?)?,
            Some(other) => return Err(other.unexpected().into()),
        },
        Some(Value(name)) if name == "texture" => texture::run(&mut parser)?,
        Some(Short('h') | Long("help")) => usage(),
        Some(Short('V') | Long("version")) => format!("tepui {}\n", env!("CARGO_PKG_VERSION")),
        Some(other) => return Err(format!("{}\n\n{}", other.unexpected(), usage()).into()),
        None => return Err(format!("name a command\n\n{}", usage()).into()),
    };
    match std::io::stdout().write_all(output.as_bytes()) {
        Err(why) if why.kind() != std::io::ErrorKind::BrokenPipe => Err(why.into()),
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn main() -> ExitCode {
    dispatch().unwrap_or_else(|why| {
        eprintln!("tepui: {why}");
        ExitCode::from(OWN_FAILURE)
    })
}
