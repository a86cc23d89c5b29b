"""lidar_peer.py FOLDER: Open3D's mean milliseconds a scan, for a plane and clusters, and for ICP on the scan before."""

import pathlib
import sys
import time

import numpy as np
import open3d as o3d

registration = o3d.pipelines.registration
object_seconds, odometry_seconds, before, motion = [], [], None, np.eye(4)
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.bin"))[:30]:
    points = np.fromfile(path, "<f4").reshape(-1, 4)[:, :3].astype(float)
    cloud = o3d.geometry.PointCloud(o3d.utility.Vector3dVector(points))

    start = time.perf_counter()
    thinned = cloud.voxel_down_sample(0.2)
    _, ground = thinned.segment_plane(0.2, 3, 100)
    thinned.select_by_index(ground, invert=True).cluster_dbscan(0.5, 5)
    object_seconds.append(time.perf_counter() - start)

    start = time.perf_counter()
    thinned = cloud.voxel_down_sample(0.5)
    thinned.estimate_normals(o3d.geometry.KDTreeSearchParamKNN(10))
    if before is not None:
        method = registration.TransformationEstimationPointToPlane()
        motion = registration.registration_icp(thinned, before, 1.0, motion, method).transformation
        odometry_seconds.append(time.perf_counter() - start)
    before = thinned
print(1000 * np.mean(object_seconds), 1000 * np.mean(odometry_seconds))
