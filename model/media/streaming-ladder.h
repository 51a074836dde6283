// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LADDER_H
#define STREAMING_LADDER_H

#include "ns3/streaming-media-object.h"

namespace ns3::streaming
{

/// @addtogroup streaming-media
/// @{

/// The encodings in which a video is offered, all cut into chunks at the same media times.
class Ladder
{
  public:
    static constexpr std::size_t MAX_ENCODINGS = 100;
    static constexpr double DEFAULT_CHUNK_LENGTH = 4;

    /**
     * @param rates the encodings' nominal bit/s, in any order
     * @param chunkLength in seconds
     * @param sizes a row for each chunk, with its bytes in the order of `rates`. They repeat to the
     * length of a title. Without any, each encoding has a constant rate.
     * @throws InputError if a value is out of bounds, or a rate is given twice
     */
    explicit Ladder(const std::vector<double>& rates,
                    double chunkLength = DEFAULT_CHUNK_LENGTH,
                    const std::vector<std::vector<double>>& sizes = {});
    /// Likewise for chunks of unequal length: `chunkLengths` has one for each row of `sizes`.
    Ladder(const std::vector<double>& rates,
           const std::vector<double>& chunkLengths,
           const std::vector<std::vector<double>>& sizes);

    /// @return the nominal bit/s, rising; an encoding's number is its place here
    const std::vector<double>& GetRates() const
    {
        return m_rates;
    }

    /// @return the mean length of the chunks
    double GetChunkLength() const
    {
        return m_cuts->back() / (m_cuts->size() - 1);
    }

    /// @return the length of a chunk, unless a title ends within it
    double GetChunkLength(uint32_t chunk) const;
    double GetLongestChunk() const;
    /// @return the media time at which a chunk begins
    double GetChunkStart(uint32_t chunk) const;
    /// @return how many chunks lie before a media time, with the fraction of the one that it is in
    double CountChunks(double position) const;

    /// @return an encoding's chunk sizes; null for a constant rate
    std::shared_ptr<const RateProfile> GetProfile(uint32_t encoding) const
    {
        return m_profiles.at(encoding);
    }

  private:
    std::vector<double> m_rates;
    /// The times between the chunks of one round, from 0. Equal chunks make a round of one.
    std::shared_ptr<const std::vector<double>> m_cuts;
    std::vector<std::shared_ptr<const RateProfile>> m_profiles;
};

/// A video with a ladder. Each of its encodings is an object of the catalog.
struct Title
{
    std::string name;
    double duration;
    uint64_t plainSize; ///< of the object that it was made from
    Ladder ladder;
    ObjectId lowest; ///< the other encodings have the ids that follow

    uint32_t GetEncodingCount() const
    {
        return ladder.GetRates().size();
    }

    /// The last chunk takes in a remainder too short to be one of its own.
    uint32_t GetChunkCount() const;
    /// @return the chunk that plays at a media time
    uint32_t GetChunkAt(double position) const;
    /// @return the media time at which a chunk begins; past the last, the title's end
    double GetChunkStart(uint32_t chunk) const;
    /// @return a chunk's bytes, at least one, in one of the title's encodings
    ByteRange GetChunkRange(const MediaObject& encoding, uint32_t chunk) const;
    /// @return the bytes of the chunk that holds `byte` of an encoding
    ByteRange FindChunkRange(const MediaObject& encoding, uint64_t byte) const;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_LADDER_H
