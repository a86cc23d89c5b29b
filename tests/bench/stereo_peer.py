"""stereo_peer.py FOLDER THREADS: OpenCV's mean milliseconds for a pair, from colour images to raw disparity."""

import pathlib
import sys
import time

import cv2

folder = pathlib.Path(sys.argv[1])
cv2.setNumThreads(int(sys.argv[2]))
matcher = cv2.StereoSGBM_create(0, 128, 5, P1=200, P2=800, mode=cv2.STEREO_SGBM_MODE_SGBM_3WAY)
seconds = []
for left in sorted((folder / "image_2").iterdir()):
    pair = [cv2.imread(str(path)) for path in (left, folder / "image_3" / left.name)]
    start = time.perf_counter()
    matcher.compute(*(cv2.cvtColor(image, cv2.COLOR_BGR2GRAY) for image in pair))
    seconds.append(time.perf_counter() - start)
print(1000 * sum(seconds) / len(seconds))
