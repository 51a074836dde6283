// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_BUFFER_POLICY_H
#define STREAMING_BUFFER_POLICY_H

#include "ns3/streaming-delivery-plan.h"
#include "ns3/streaming-memory.h"

#include <functional>
#include <set>

namespace ns3::streaming
{

/// @addtogroup streaming-buffers
/// @{

/// A stream that may read from a buffer, and fills it while it is the foremost to do so.
struct Reader
{
    StreamId id{0};
    ObjectId object{0};
    uint64_t start{0}; ///< the byte at which its viewing began to play
};

/// Where a reader has got to.
struct ReaderPosition
{
    double playing{0}; ///< media time, by its packets
    uint64_t next{0};  ///< it has sent all that it will before this byte
    double lead{0};    ///< seconds that it is sent ahead of play
};

/// What a buffer scheme may ask of its proxy. Not for users: BufferPolicy offers it all.
struct BufferEnvironment
{
    Ptr<const Catalog> catalog;
    Ptr<Memory> memory;
    std::function<ReaderPosition(StreamId)> position;
};

/// Decides which passing bytes stay in memory, by allocating buffers and giving them readers.
class BufferPolicy : public Object
{
  public:
    static TypeId GetTypeId();

    /// @name Not for users
    /// The proxy calls these.
    /// @{
    void Attach(BufferEnvironment environment);
    /// Takes an ended stream out of its buffers. @param early whether it had more to send
    void NotifyEnd(const Reader& reader, bool early, double now);
    /// @return the earliest deadline and its buffer; the time is UNLIMITED if there is none
    std::pair<double, BufferId> GetNextDeadline() const;
    /// Acts on the earliest deadline.
    void NotifyDeadline(double now);

    /// @}

    /// @return false if the scheme never allocates, which saves the proxy some work
    virtual bool Buffers() const
    {
        return true;
    }

    /// @return the buffer that a request starting at `start` would read from
    virtual std::optional<BufferId> Find(ObjectId object, uint64_t start, double now);
    /// Lets the request listen to streams of buffers other than `found`.
    virtual void Join(DeliveryPlan& plan, std::optional<BufferId> found);
    /// The request has a stream. @param found what Find returned for it
    virtual void OnStart(const Reader& reader, std::optional<BufferId> found, double now) = 0;
    /// Fixes its random streams, from `stream` on. @return how many it used
    virtual int64_t AssignStreams(int64_t stream);

  protected:
    /// A reader has ended and been taken out of `buffers`.
    virtual void OnEnd(const Reader& reader,
                       const std::vector<BufferId>& buffers,
                       bool early,
                       double now) = 0;
    virtual void OnDeadline(BufferId buffer, double now);
    void DoDispose() override;

    /// Replaces the buffer's deadline; UNLIMITED clears it.
    void SetDeadline(BufferId buffer, double time);
    /// Frees a buffer and clears its deadline.
    void Release(BufferId buffer);
    /// @return the object's latest buffer that still holds `start` and can bridge to its readers
    std::optional<BufferId> FindHolding(ObjectId object, uint64_t start) const;

    Memory& GetMemory() const
    {
        return *m_environment.memory;
    }

    const MediaObject& GetMedia(ObjectId object) const
    {
        return m_environment.catalog->Get(object);
    }

    ReaderPosition GetPosition(StreamId reader) const
    {
        return m_environment.position(reader);
    }

  private:
    BufferEnvironment m_environment;
    std::set<std::pair<double, BufferId>> m_deadlines;
    std::unordered_map<BufferId, double> m_deadlineOf;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_BUFFER_POLICY_H
