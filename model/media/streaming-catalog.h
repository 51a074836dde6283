// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CATALOG_H
#define STREAMING_CATALOG_H

#include "ns3/object.h"
#include "ns3/streaming-ladder.h"

#include <optional>
#include <unordered_map>

namespace ns3::streaming
{

/// @addtogroup streaming-media
/// @{

/// The objects of a scenario. It is read-only once the simulation runs, so nodes may share it.
class Catalog : public Object
{
  public:
    static constexpr uint64_t MAX_OBJECT_SIZE = 10'000'000'000'000; ///< 10 TB
    static constexpr double MAX_DURATION = 366 * 86400.0;

    static TypeId GetTypeId();

    /// @throws InputError if the name is taken, or the size or duration is out of bounds
    ObjectId Add(MediaObject object);
    /// Adds an object of a constant rate, given in bit/s.
    ObjectId Add(const std::string& name, double duration, double bitRate);
    /**
     * Adds an object for each encoding of a ladder, named as in `film@750kbps`.
     * @param plain gives them their name, duration, origin and path rate
     * @return the encoding that stands for it at a fixed rate: the highest whose rate is no more
     * than its own, or else the lowest. Find gives that one for the title's name.
     */
    ObjectId AddTitle(const MediaObject& plain, const Ladder& ladder);

    std::optional<ObjectId> Find(const std::string& name) const;

    const MediaObject& Get(ObjectId id) const
    {
        return m_objects.at(id);
    }

    uint32_t GetN() const
    {
        return m_objects.size();
    }

    uint64_t GetTotalBytes() const
    {
        return m_totalBytes;
    }

    const std::vector<MediaObject>& GetObjects() const
    {
        return m_objects;
    }

  private:
    std::vector<MediaObject> m_objects;
    std::unordered_map<std::string, ObjectId> m_ids;
    uint64_t m_totalBytes{0};
};

/// @return the size of `duration` seconds at `bitRate` bit/s, at least one byte
uint64_t GetMediaSize(double duration, double bitRate);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_CATALOG_H
