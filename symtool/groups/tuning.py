"""The numbers that the group algorithms go by. Past a limit, structure is missed or an order understated."""

from dataclasses import dataclass


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits. Work and memory count the points of the permutations handled.
    chain_work: int = 600_000_000  # for one stabiliser chain; about two seconds
    tidying_work: int = 100_000_000  # for a chain that would only make the generators plainer
    cached_points: int = 30_000_000  # in the stored transversal elements of a chain
    image_points: int = 20_000_000  # in the transversals for smallest images, or in one level's images
    class_points: int = 3_000_000  # in all the conjugates of one involution
    largest_class: int = 2100  # conjugates of one involution that are listed
    sure_after: int = 64  # random elements in a row that sift, where the order is not known beforehand
    most_patience: int = 256  # likewise, where only the product of several factors' orders is known

    # Guesses: these only trade time.
    call_work: int = 1000  # points that cost as much as one numpy call
    hopeless_ratio: int = 4  # a chain whose estimated work is this many times the limit is not begun
    plain_patience: int = 4  # sifts tried on the other factors, before one that lines seem to generate
    nearby_conjugates: int = 100  # searched for one that shares a line
    large_star: int = 15  # objects, from which a star is sought before there is a chain
    flipping_generators: int = 2  # that only flip signs, from which all such elements are sought
    least_flips: int = 7  # dimensions; a smaller group is quickly searched for plainer structure
    merged_images: int = 32  # fewer partial images cost less to carry than to compare


TUNING = Tuning()
