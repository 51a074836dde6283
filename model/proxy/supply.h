// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SUPPLY_H
#define STREAMING_SUPPLY_H

#include "fetcher.h"

namespace ns3::streaming
{

/// Knows where a stream's bytes are or will be, and has the prefetcher ask for the others.
class Supply
{
  public:
    struct Location
    {
        uint64_t end; ///< of the run that is there
        Source source;
    };

    Supply(ProxyState& state, Fetcher& fetcher)
        : m_state(state),
          m_fetcher(fetcher)
    {
    }

    /// @return where the stream can take `byte` from now
    std::optional<Location> Locate(const Stream& stream, uint64_t byte) const;
    /// @return where anything at the proxy has `byte` now, for a repair
    std::optional<Location> LocateAnywhere(ObjectId object, uint64_t byte) const;
    /// @return the first byte after `byte` that Locate would find
    uint64_t FindNextAtHand(const Stream& stream, uint64_t byte) const;
    /// Runs the prefetcher, and sets when to run it again.
    void Plan(Stream& stream);
    /// @return what a buffer holds or its readers will put into it
    RangeSet GetPromise(const MemoryBuffer& buffer, const Stream* follower) const;

  private:
    bool Reads(const Stream& stream, const MemoryBuffer& buffer) const;
    bool IsAhead(const Stream& leader, const Stream& follower) const;
    bool Leads(const Stream& leader, const Stream& follower, const MemoryBuffer& buffer) const;
    /// @return whether what the leader sends reaches the follower, through a buffer or the cache
    bool Feeds(const Stream& leader, const Stream& follower) const;
    /// @return what the streams ahead will leave for this one, in buffers or in the cache
    RangeSet GetRelayed(const Stream& stream) const;
    /// Cancels the stream's fetches of relayed bytes. @return what it has yet to ask for
    RangeSet GetMissing(Stream& stream);
    void Request(Stream& stream, const FetchOrder& order);

    ProxyState& m_state;
    Fetcher& m_fetcher;
};

} // namespace ns3::streaming

#endif // STREAMING_SUPPLY_H
