"""Prints RapidOCR's reading of each image as a line of JSON. It runs in RapidOCR's own environment."""

import json
import os
import sys

if __name__ == "__main__":
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    from rapidocr import RapidOCR

    engine = RapidOCR(
        params={
            "Global.use_cls": False,
            "Det.limit_side_len": 64,
            "EngineConfig.onnxruntime.intra_op_num_threads": 1,
            "EngineConfig.onnxruntime.inter_op_num_threads": 1,
        }
    )
    for path in sys.argv[1:]:
        result = engine(path, use_det="_lines" not in path, use_cls=False)
        texts = list(result.txts or ())
        if "_vert" in path and texts:
            order = sorted(range(len(texts)), key=lambda index: -result.boxes[index][:, 0].mean())
            texts = [texts[index] for index in order]
        print(json.dumps("\n".join(texts)))
