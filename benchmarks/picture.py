"""The README's picture of a data sheet, as a browser prints it. It needs Chromium and pdftoppm.

python -m benchmarks.picture [--browser PROGRAM]
"""

import subprocess
import tempfile
from pathlib import Path

import click

import optimizer

PICTURE = Path(__file__).parents[1] / "docs" / "data_sheet"
ORDER = "id,capacity_t,span_m,mass_t,trolley_mass_t,speed_m_min,duty\nexample-2,10,22.5,25,4,63,medium\n"


@click.command(help=__doc__)
@click.option("--browser", default="chromium", show_default=True, help="The command, with any options.")
def main(browser: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        table, printed = Path(scratch, "orders.csv"), Path(scratch, "sheet.pdf")
        table.write_text(ORDER)
        study = {"kind": "travel", "name": "orders", "cases": str(table), "limits": {"speed_below_pct": 5}}
        page = optimizer.report(study, Path(scratch, "sheet.html"), case=0, short=True)
        options = ["--headless", "--no-pdf-header-footer", f"--user-data-dir={scratch}/profile"]
        subprocess.run(
            [*browser.split(), *options, f"--print-to-pdf={printed}", page], check=True, capture_output=True
        )
        subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", "100", printed, PICTURE], check=True)


if __name__ == "__main__":
    main()
