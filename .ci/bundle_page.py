"""Makes one file of the page, its worker and the library.

Usage: bundle_page.py ESBUILD GLUE_FOLDER OUTPUT
"""

import base64
import gzip
import hashlib
import re
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src" / "web" / "page"


def allowing(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def main(esbuild: str, glue: str, output: str) -> None:
    def bundled(name: str) -> str:
        options = ["--bundle", "--minify", "--target=chrome110,firefox115", f"--alias:library={glue}/sparesheet.js"]
        text = subprocess.run([esbuild, SOURCE / name, *options], check=True, stdout=subprocess.PIPE).stdout.decode()
        if re.search("</script|</style|<!--", text, re.IGNORECASE):
            raise ValueError(f"{name} would end its own element")
        return text

    style, script, worker = map(bundled, ("style.css", "main.ts", "worker.ts"))
    library = base64.b64encode(gzip.compress(Path(glue, "sparesheet_bg.wasm").read_bytes(), mtime=0)).decode()
    policy = [
        "default-src 'none'",
        f"script-src {allowing(script)} 'wasm-unsafe-eval'",
        f"style-src {allowing(style)}",
        "worker-src blob:",
        "base-uri 'none'",
        "form-action 'none'",
    ]
    parts = {
        "@policy": "; ".join(policy),
        "<!-- @style -->": f"<style>{style}</style>",
        "<!-- @scripts -->": f'<script id="library" type="text/plain">{library}</script>\n'
        f'<script id="worker" type="text/plain">{worker}</script>\n<script>{script}</script>',
    }
    frame = (SOURCE / "index.html").read_text(encoding="utf-8")
    page = re.sub("|".join(parts), lambda found: parts[found[0]], frame)
    Path(output).write_text(page, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
