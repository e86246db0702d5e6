"""What a queue is: birth-death rates, finite chains, Kendall strings and TOML files."""

from symqueue.models.chain import Chain
from symqueue.models.loading import Model, ModelLike, load_model
from symqueue.models.queues import BirthDeath, GeneralService

__all__ = ["BirthDeath", "Chain", "GeneralService", "Model", "ModelLike", "load_model"]
