KERNELS: str
VECTOR_SET: str

def run(
    index: int, vector: bool, arguments: tuple[object, ...], stop: bytearray = ..., /
) -> int: ...
