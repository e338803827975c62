//! The contact sheet. It only grows, by one write for each entry, so it suits many processes and survives a crash.

use crate::chain::MipChain;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use tepui_state::{GlEnum, gl};

const HEAD: &str = r#"<!doctype html>
<meta charset="utf-8">
<title>Textures</title>
<style>
body { display: flex; flex-wrap: wrap; font: 13px sans-serif }
figure { margin: 8px; width: 256px; overflow-wrap: anywhere }
img { width: 256px; height: 256px; object-fit: contain; image-rendering: pixelated;
      background: repeating-conic-gradient(#bbb 0 25%, #eee 0 50%) 0 0 / 16px 16px }
</style>
"#;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn description(chain: &MipChain) -> String {
    let (shape, first) = (chain.shape(), chain.first_level);
    let target = chain.lone_face.map_or(chain.target.to_gl(), |face| gl::TEXTURE_CUBE_MAP_POSITIVE_X + face);
    let detail = match (shape.samples, chain.levels.len() as u32) {
        (0, 1) => format!("level {first}"),
        (0, count) => format!("levels {first} to {}", first + count - 1),
        (samples, _) => format!("{samples} samples"),
    };
    format!("{}<br>{}, {}, {detail}", shape.format, gl::EnumName(target), shape.extent)
}

pub fn append(directory: &Path, stem: &str, chain: &MipChain, name: u32, label: &str) -> io::Result<()> {
    let mut page = File::options().append(true).create(true).open(directory.join("index.html"))?;
    let head = if page.metadata()?.len() == 0 { HEAD } else { "" };
    let entry = format!(
        "{head}<figure><a href=\"{stem}.png\"><img src=\"{stem}.png\" alt=\"\" loading=\"lazy\"></a><figcaption>\
         <a href=\"{stem}.ktx2\">texture {name}</a> <b>{}</b><br>{}</figcaption></figure>\n",
        escaped(label),
        description(chain)
    );
    page.write_all(entry.as_bytes())
}
