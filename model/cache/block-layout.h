// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_BLOCK_LAYOUT_H
#define STREAMING_BLOCK_LAYOUT_H

#include "ns3/streaming-media-object.h"

namespace ns3::streaming
{

/**
 * Cuts an object into blocks. After the first, they grow with the square root of their position,
 * since most viewers who leave do so early, until they are as long as allowed.
 */
class BlockLayout
{
  public:
    BlockLayout() = default;
    /// @param fewest no block but the first is longer than the object over this, or than a second
    BlockLayout(const MediaObject& object, uint64_t firstSize, double longest, uint32_t fewest);

    uint32_t GetIndex(uint64_t byte) const;
    /// @return a block's bytes; the last may reach past the object's end
    ByteRange GetRange(uint32_t index) const;

    /// @return the bytes of the longest blocks
    uint64_t GetFullSize() const
    {
        return m_fullSize;
    }

  private:
    std::vector<uint64_t> m_starts; ///< of the growing blocks, and of the first full one
    uint64_t m_fullSize{1};
};

} // namespace ns3::streaming

#endif // STREAMING_BLOCK_LAYOUT_H
