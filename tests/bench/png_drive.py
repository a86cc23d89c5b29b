"""png_drive.py DRIVE OUT: a raw drive with its images as PNG, as KITTI ships them, and no map or labels."""

import pathlib
import shutil
import sys

import cv2

drive, out = map(pathlib.Path, sys.argv[1:])
for path in [*drive.glob("*/**/*.*"), *drive.parent.glob("calib_*.txt")]:
    copy = out / (path.relative_to(drive) if drive in path.parents else path.name)
    copy.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".jpg":
        cv2.imwrite(str(copy.with_suffix(".png")), cv2.imread(str(path)))
    else:
        shutil.copyfile(path, copy)
