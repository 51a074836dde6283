// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_READ_AT_START_H
#define STREAMING_READ_AT_START_H

#include "ns3/attribute.h"
#include "ns3/object-base.h"

#include <functional>

namespace ns3::streaming
{

/// Wraps the accessors of the attributes that an object reads only when it starts.
class ReadAtStart
{
  public:
    /// @param hasStarted a member of the class, or a function of it
    template <typename Class, typename Test>
    static ReadAtStart Of(Test hasStarted)
    {
        return ReadAtStart([hasStarted](const ObjectBase& object) {
            const auto* typed = dynamic_cast<const Class*>(&object);
            return typed && std::invoke(hasStarted, *typed);
        });
    }

    /// @return an accessor that answers a later change with a warning, and keeps the old value
    Ptr<const AttributeAccessor> operator()(Ptr<const AttributeAccessor> accessor) const;
    /// @return one that takes a later change, and warns that open connections are not affected
    Ptr<const AttributeAccessor> ForConnections(Ptr<const AttributeAccessor> accessor) const;

  private:
    class Guard;

    explicit ReadAtStart(std::function<bool(const ObjectBase&)> hasStarted)
        : m_hasStarted(std::move(hasStarted))
    {
    }

    std::function<bool(const ObjectBase&)> m_hasStarted;
};

} // namespace ns3::streaming

#endif // STREAMING_READ_AT_START_H
