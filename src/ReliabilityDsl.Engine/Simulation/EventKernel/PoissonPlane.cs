namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// A Poisson process of rate 1 in the plane of time and height. It stores nothing: the plane is cut into horizontal
/// strips of doubling height, each strip is cut into cells, and the points of a cell come from a hash of its index.
/// </summary>
internal readonly struct PoissonPlane
{
    private const double PointsPerCell = 2;

    // Speeds within a factor of 2³ share a plane. So the work does not grow for a very high or a very low speed.
    private const int BitsPerSpeedClass = 3;
    private const int MaxStrips = 1024;

    // Beyond this index, a double cannot tell the points of a cell apart.
    private const double MaxCell = 1e15;

    private readonly long key;
    private readonly double lowestStripHeight;

    /// <param name="key">The seed of the points.</param>
    /// <param name="unitRate">The height of the lowest strip at speed 1.</param>
    /// <param name="speed">The speed of the clock, which is above 0.</param>
    public PoissonPlane(long key, double unitRate, double speed)
    {
        var speedClass = (int)Math.Floor((Math.ILogB(speed) + 2.0) / BitsPerSpeedClass);
        this.key = key + (long)speedClass * MaxStrips;
        lowestStripHeight = Math.ScaleB(unitRate, speedClass * BitsPerSpeedClass);
    }

    /// <summary>Finds the first point after a time and before an end, among those below a height.</summary>
    /// <returns>The height of the point, whose time is then stored. It is null if there is no such point.</returns>
    public double? FindFirst(ref double time, double end, double maxHeight)
    {
        double? found = null;
        var bottom = 0.0;
        for (var strip = 0; bottom < maxHeight && time < end; strip++)
        {
            var height = Math.Max(bottom, lowestStripHeight);
            var width = PointsPerCell / height;
            if (time / width > MaxCell)
            {
                return 0;
            }

            for (var cell = (long)(time / width); cell * width < end; cell++)
            {
                var random = new RandomStream(key + strip, cell);
                var position = random.Exponential();
                for (; position < PointsPerCell; position += random.Exponential())
                {
                    var pointTime = (cell + position / PointsPerCell) * width;
                    var pointHeight = bottom + height * random.Uniform();
                    if (pointTime > time && pointTime < end && pointHeight < maxHeight)
                    {
                        end = pointTime;
                        found = pointHeight;
                        break;
                    }
                }
            }

            bottom += height;
        }

        time = found is null ? time : end;
        return found;
    }
}
