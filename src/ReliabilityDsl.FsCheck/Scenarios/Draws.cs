namespace ReliabilityDsl.Scenarios;

/// <summary>Draws state vectors in several ways, since uniformly random states leave a large plant with nothing that works.</summary>
internal sealed class Draws(StateSpace space)
{
    private const int MostOfAFew = 4, Neighbourhood = 6;

    private readonly Lazy<double[][]> longRun = new(() => LongRun(space));

    public int[] Next(Random random) => random.Next(10) switch
    {
        < 2 => Few(random, space.Changeable),
        < 4 => Few(random, Neighbours(random)),
        < 6 => AtAnEdge(random),
        < 8 => Degrade(random, Shuffled(random, space.Changeable).Take(AnyScale(random))),
        8 => Array.ConvertAll(longRun.Value, probabilities => Pick(random, probabilities)),
        _ => Array.ConvertAll(space.States, states => random.Next(states.Length)),
    };

    // With no structure there is no diagram to build.
    private static double[][] LongRun(StateSpace space)
    {
        var probabilities = Array.ConvertAll(space.States, states => new double[states.Length]);
        foreach (var row in Model.Create(space.Model.Components, _ => 0).Analyze(Measure.StateProbability))
        {
            probabilities[space.PlaceOf(row.Component!)][space.GradeOf(row.Component!, row.State!)] = row.Value;
        }

        return probabilities;
    }

    private static int Pick(Random random, double[] probabilities)
    {
        var (grade, left) = (probabilities.Length - 1, random.NextDouble());
        while (grade > 0 && (left -= probabilities[grade]) >= 0)
        {
            grade--;
        }

        return grade;
    }

    private static int[] Shuffled(Random random, int[] places)
    {
        int[] order = [.. places];
        random.Shuffle(order);
        return order;
    }

    private int[] Few(Random random, int[] places) => Degrade(random, Shuffled(random, places).Take(random.Next(MostOfAFew + 1)));

    // Components that back each other up tend to be declared together.
    private int[] Neighbours(Random random)
    {
        var first = random.Next(1 - Neighbourhood, space.Changeable.Length);
        return [.. space.Changeable.Take(Math.Max(first, 0)..(first + Neighbourhood))];
    }

    // Uniform in its logarithm: from 1 to 10 is as likely as from 10 to 100.
    private int AnyScale(Random random) => (int)Math.Pow(space.Changeable.Length + 1, random.NextDouble());

    // Components degrade one by one. Bisection finds a step at which the system changes, and the vector is one of its two sides.
    private int[] AtAnEdge(Random random)
    {
        var order = Shuffled(random, space.Changeable);
        var last = Degrade(random, order);
        int[] After(int steps) => StateSpace.With(last, order.AsSpan(steps), 0);

        var (low, high) = (random.Next(2) == 0 ? 0 : AnyScale(random) - 1, order.Length);
        var before = space.Value(After(low));
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = space.Value(After(middle)) == before ? (middle, high) : (low, middle);
        }

        return After(random.Next(2) == 0 ? low : high);
    }

    // Half go to their worst, which one of many states would seldom be.
    private int[] Degrade(Random random, IEnumerable<int> places)
    {
        var grades = new int[space.Count];
        foreach (var place in places)
        {
            var count = space.States[place].Length;
            grades[place] = random.Next(2) == 0 ? count - 1 : random.Next(1, count);
        }

        return grades;
    }
}
