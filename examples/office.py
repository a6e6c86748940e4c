"""What `flatslab design office.toml` does, from a script."""

from pathlib import Path

import flatslab as fs

slab = fs.load(Path(__file__).with_name("office.toml"))
floor = fs.design(slab, remedies=False)
print(floor.punching)
floor.write_report("office.html")
