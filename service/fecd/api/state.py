"""What one process of the service holds."""

from fecd.api.jobs import Jobs
from fecd.api.settings import Settings
from fecd.descriptions.cache import CodecCache


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.cache = CodecCache(settings.cache_size)
        self.jobs = Jobs(settings)
