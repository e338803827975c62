//! `tepui texture`: reads a texture file, uploads it to the driver, and shows how.

mod containers;
mod driver;
mod file;
mod format;
mod read_back;
mod sheet;
mod upload;

use std::path::{Path, PathBuf};

use lexopt::prelude::*;

use crate::environment;
use crate::error::Result;
use driver::Driver;
use sheet::Sheet;

pub fn run(parser: &mut lexopt::Parser) -> Result<String> {
    let (mut path, mut png) = (None, None);
    while let Some(argument) = parser.next()? {
        match argument {
            Long("png") => png = Some(PathBuf::from(parser.value()?)),
            Value(name) if path.is_none() => path = Some(PathBuf::from(name)),
            other => return Err(other.unexpected().into()),
        }
    }
    let path = path.ok_or("name a file: tepui texture FILE [--png OUT]")?;
    show(&path, png.as_deref()).map_err(|why| format!("{}: {why}", path.display()).into())
}

fn show(path: &Path, png: Option<&Path>) -> Result<String> {
    let mut file = containers::open(path)?;
    let sheet = png.map(|png| Sheet::plan(&mut file, png)).transpose()?;
    let driver = Driver::open(&environment::library()?, file.format.api())?;
    let (target, calls) = upload::upload(&driver, &mut file)?;

    let mut out = format!("File      {}: {}\n", path.display(), file.container);
    out += &format!("Texture   {}, {}\n", file.shape, file::count(file.shape.levels, "level"));
    out += &format!("Format    {}\n", file.format);
    out.extend(file.notes.iter().map(|note| format!("Note      {note}\n")));
    out += &format!("Driver    {}\n\n", driver.name()?);
    out.extend(calls.iter().map(|call| format!("{call};\n")));
    if let Some(sheet) = sheet {
        sheet.write(&file, |level| read_back::read_level(&driver, &file, target, level))?;
        out += &format!("\nWrote     {sheet}\n");
    }
    Ok(out)
}
