"""network_peer.py MODEL CHANNELS ROWS COLUMNS THREADS: the median milliseconds of OpenCV's dnn for one input."""

import statistics
import sys
import time

import cv2
import numpy as np

*shape, threads = map(int, sys.argv[2:])
cv2.setNumThreads(threads)
network = cv2.dnn.readNetFromONNX(sys.argv[1])
picture = np.random.default_rng(1).random((1, *shape), np.float32)
seconds = []
for _ in range(40):
    start = time.perf_counter()
    network.setInput(picture)
    network.forward()
    seconds.append(time.perf_counter() - start)
print(1000 * statistics.median(seconds))
